/** Each kind of syntax that keepctx adds statements to, and each kind of hint. */
export const SUBJECT = `
  import { withAsyncContext } from "./no-wrapper.js";

  export async function load(fails) {
    const value = await Promise.resolve(1);
    if (fails) {
      throw new Error("never tested");
    }
    return value;
  }

  export const short = async (a) => (await a) || "never";
  export const unused = async () =>
    await load();
  export const wrapped = withAsyncContext(async () => await load(), 1);

  export async function* loops(items) {
    for await (const [key, value = 0] of items) {
      if (value) yield key;
      else continue;
    }
    for (const item of items) await item;
    try {
      await Promise.reject({});
      return "never";
    } catch ({ message }) {
      yield* [message];
    } finally {
      items.length = 0;
    }
    const { tick } = await import("./probe-helper.js");
    return (await import("./probe-helper.js")).later(tick);
  }

  export async function hinted(a) {
    /* istanbul ignore next -- @preserve */
    if (await a) return "never";
    /* istanbul ignore else -- @preserve */
    if (!a) await a;
    /* istanbul ignore next -- @preserve */
    for await (const never of []) await never;
  }

  /* istanbul ignore next -- @preserve */
  export async function ignored() { await 0; }`;
