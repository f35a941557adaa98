import * as keepctx from "keepctx";

/** Gives the task that a case exports. Imports nothing of Node's, so that every runtime can use it. */
export function load(code, runtime = keepctx) {
  const module = {};
  new Function("module", "require", "withAsyncContext", code)(
    module,
    () => runtime,
    (task) => task,
  );
  return module.exports;
}
