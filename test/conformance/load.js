import * as keepctx from "keepctx";

/** Gives the task that a case exports. Imports nothing of Node's, so that every runtime can use it. */
export function load(code) {
  const module = {};
  new Function("module", "require", "withAsyncContext", code)(
    module,
    () => keepctx,
    (task) => task,
  );
  return module.exports;
}
