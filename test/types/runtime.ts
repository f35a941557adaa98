// Compiled by types.test.js. Each `@ts-expect-error` fails the test unless its line is an error.
import { AsyncLocalStorage } from "node:async_hooks";
import { bind, createContext, createNamespace, defaultNamespace, executeAsync } from "keepctx";
import { getContext, snapshot, useContext, withAsyncContext } from "keepctx";
import type { ContextNamespace, ContextOptions, KeyedNamespace, UseContext } from "keepctx";
import type * as unctx from "unctx2";
import { expectTypeOf } from "vitest";

type User = { name: string };

const options: ContextOptions = { asyncContext: true, AsyncLocalStorage, name: "user" };
const context: UseContext<User> = createContext<User>(options);
expectTypeOf(context.use()).toEqualTypeOf<User>();
expectTypeOf(context.tryUse()).toEqualTypeOf<User | null>();
expectTypeOf(context.callAsync({ name: "a" }, async () => 1)).toEqualTypeOf<Promise<number>>();
expectTypeOf(context.run({ name: "a" }, (n: number) => `${n}`, 1)).toEqualTypeOf<string>();
// @ts-expect-error not a User
context.call(1, () => {});
// @ts-expect-error the callback takes a number
context.run({ name: "a" }, (n: number) => n, "1");

declare const keepctx: typeof import("keepctx");
keepctx satisfies Omit<typeof unctx, "default">;
expectTypeOf<unctx.ContextOptions>().toExtend<ContextOptions>();
expectTypeOf(defaultNamespace).toEqualTypeOf<ContextNamespace>();
expectTypeOf(getContext<User>("user").use()).toEqualTypeOf<User>();
expectTypeOf(useContext<User>("user")()).toEqualTypeOf<User>();
expectTypeOf(createNamespace<User>().get("any").use()).toEqualTypeOf<User>();

const keyed: KeyedNamespace<{ user: User; count: number }> = createNamespace();
expectTypeOf(keyed.get("count").use()).toEqualTypeOf<number>();
// @ts-expect-error not a key
keyed.get("other");

const generic = async <T>(value: T, _times?: number) => value;
const wrapped = withAsyncContext(generic);
expectTypeOf(wrapped<string>("a", 1)).toEqualTypeOf<Promise<string>>();
expectTypeOf(withAsyncContext<number>(async () => 1)).toEqualTypeOf<() => Promise<number>>();
expectTypeOf(executeAsync(async () => 1)).toEqualTypeOf<[Promise<number>, () => void]>();
expectTypeOf(executeAsync<number>(async () => 1)[0]).toEqualTypeOf<Promise<number>>();
// @ts-expect-error only emitted code leaves the callback out
executeAsync();

expectTypeOf(bind((n: number) => `${n}`)(1)).toEqualTypeOf<string>();
expectTypeOf(snapshot()((n: number) => `${n}`, 1)).toEqualTypeOf<string>();
