import { createTransformer } from "keepctx/transform";
import { expect, test } from "vitest";
import { checkRewrites, f, rewritten } from "./support.js";

checkRewrites({
  "a builder in a variable": `const a = defineJob("a"), b = a.use(c), done = defineJob(${f(1)}); b.handler(${f(2)}); done.on(${f(0)})`,
  "a curried wrapper in a variable": `function early() { define(${f(1)}) } const define = defineJob<A>(); define(${f(2)})`,
  "members and optional calls": `a["withAsyncContext"](${f(1)}); a?.callAsync?.(v, ${f(2)})`,
  "compiled calls": `(0, lib.withAsyncContext)((${f(1)})); withAsyncContext /* */ \n(${f(2)})`,
  "a renamed import": `import { withAsyncContext as w } from "x"; w(${f(1)}); (w) => w(${f(0)}); w(${f(2)})`,
  "renamed variables": `const { withAsyncContext: w } = require("x"), run = ctx.callAsync; w(${f(1)}); run(v, ${f(2)})`,
  "a renamed parameter": `import("x").then(({ withAsyncContext: w }) => w(${f(1)})); w(${f(0)}); ({ callAsync: w }) => w(v, ${f(2)})`,
  "wrappers that are assigned": `let w, run; w = lib.withAsyncContext; ({ callAsync: run } = ctx); w(${f(1)}); run(v, ${f(2)})`,
  "a parameter's decorator": `class A { constructor(@d(withAsyncContext(${f(1)})) private a, @d(withAsyncContext(${f(2)})) b) {} }`,
  "a decorator": `@d(withAsyncContext(${f(1)})) export class A { @d(withAsyncContext(${f(2)})) m() {} }`,
  "a curried wrapper": `defineJob<A>()(${f(1)}); lib.defineJob({ a: 1 })(b)(${f(2)}); other()(${f(0)})`,
  "a wrapper's members": `defineJob.cron("@daily", ${f(1)}); defineJob.a?.b(${f(2)}); other.cron(defineJob, ${f(0)})`,
  "a chain": `defineJob("a").use(${f(1)}).retry({ n: 1 }).handler(${f(2)}).then(${f(0)}).handler(${f(0)})`,
  "a constructor": `import { Job as J } from "x"; new Job(${f(1)}); new J("a").on(${f(2)}); new Other(${f(0)})`,
  "listed keys in a curried call": `definePage<A>()({ setup: ${f(1)}, other: ${f(0)} }); definePage.lazy({ setup: ${f(2)} })`,
  "keepctx's own wrappers, which start no chain": `withAsyncContext(${f(1)})(${f(0)}); ctx.callAsync(v, ${f(2)}).tap(${f(0)}); callAsync.mock(${f(0)})`,
});

test("names may hold $, and replace the defaults", () => {
  const custom = createTransformer({ asyncFunctions: ["$wrap", "é"] }).transform;
  const code = `$wrap(${f(1)}); é(${f(2)}); a$wrap(${f(0)}); withAsyncContext(${f(0)})`;
  expect(rewritten(code, custom)).toEqual([1, 2]);
});

test("only a direct call gains the argument 1", () => {
  const source = `a(${f(1)}).b(${f(2)}); a.b(${f(3)}); new a(${f(4)}); a("name")(${f(5)})`;
  const { code } = createTransformer({ asyncFunctions: ["a"] }).transform(source);
  const counts = [];
  function a() {
    counts.push(arguments.length);
    return a;
  }
  new Function("a", code)(Object.assign(a, { b: a }));
  expect(counts).toEqual([2, 1, 1, 1, 1, 1]);
});
