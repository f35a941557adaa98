import { isObject } from "../core/values.js";
import { carryAwaited } from "./thenable.js";

/** Resumes the async function, runs some of the user's code, and suspends it again. */
export type Step = (userCode: () => unknown) => unknown;

/**
 * `for await`, `yield*` and `await using` run user code where no statement can be put. The engine
 * gets this view in place of the iterable or resource, so that each read and call it makes is a
 * step. The order of reads, the errors and the ticks all stay the engine's own.
 *
 * @param sync The object came from `Symbol.iterator`, so the engine awaits each `value`.
 */
export const createView = (target: any, step: Step, sync?: boolean): object => {
  const viewOf = (result: object) => createView(result, step, sync);

  const viewResult = (key: PropertyKey, result: unknown) => {
    if (!isObject(result)) return result;
    if (key === Symbol.iterator) return createView(result, step, true);
    // By name: where the engine lacks this symbol, Node or a compiler makes its own.
    const isAwaited = !sync && (typeof key === "string" || /asyncDispose/.test(String(key)));
    return isAwaited ? carryAwaited(result, viewOf) : viewOf(result);
  };

  const viewMember = (key: PropertyKey) => {
    const member: unknown = target[key];
    if (key === "value") return sync ? carryAwaited(member) : member;
    if (typeof member !== "function") return member;
    return (...args: unknown[]) => step(() => viewResult(key, Reflect.apply(member, target, args)));
  };

  return new Proxy(
    {},
    {
      // `carryAwaited` has read `then` already, and found no function.
      get: (_, key) => key !== "then" && step(() => viewMember(key)),
      // The engine only reads, but esbuild's lowered `yield*` asks `"return" in iterator`.
      has: (_, key) => step(() => key in target) as boolean,
    },
  );
};
