import { runInNewContext } from "node:vm";
import { keepctxPlugin } from "keepctx/plugin";

const plugins = keepctxPlugin.raw({ polyfill: true }, { framework: "rolldown" });
plugins[0].rolldown.buildStart({});
const { handler } = plugins.find(({ name }) => name === "keepctx:probes").transform;
export const rewrite = (code, id = "/app/main.js") => handler.call({}, code, id)?.code ?? code;

export const hooks = { AsyncLocalStorage: class {} };
export const CALL = 'getBuiltinModule("node:async_hooks")';
export const HAS_PROCESS = 'typeof process !== "undefined"';

/** Gives the `result` that `code` sets, in a realm with no `process`, or the name of its error. */
export function run(code, globals) {
  const realm = { [Symbol.for("keepctx.process")]: { getBuiltinModule: () => hooks }, ...globals };
  try {
    return runInNewContext(`var result; ${code}; result`, realm);
  } catch (error) {
    return error.name;
  }
}
