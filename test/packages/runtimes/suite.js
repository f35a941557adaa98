// The part that runs on each runtime. It only records traces; runtimes.test.js judges them.
import * as keepctx from "keepctx";
import { load } from "../../conformance/load.js";
import { trace } from "../../conformance/trace.js";

function hasUsing() {
  try {
    return Boolean(new Function("async () => { await using resource = null }"));
  } catch {
    return false;
  }
}

function carrierOf(options) {
  const context = keepctx.createContext(options);
  return { run: context.run, read: context.tryUse };
}

/** Compiles at once and runs later, since workerd only compiles strings while it starts. */
export function prepare(programs) {
  const tasks = programs
    .filter(({ needsUsing }) => !needsUsing || hasUsing())
    .map(({ name, source, code }) => ({ name, original: load(source), transformed: load(code) }));

  async function traceAll(form, carrier) {
    const traces = {};
    for (const task of tasks) traces[task.name] = await trace(task[form], carrier);
    return traces;
  }

  return async () => {
    const report = {
      original: await traceAll("original", carrierOf()),
      transformed: await traceAll("transformed", carrierOf()),
    };
    const hooks = globalThis.process?.getBuiltinModule?.("node:async_hooks");
    if (hooks) {
      const storage = new hooks.AsyncLocalStorage();
      report.ownStorage = await traceAll("original", {
        run: (value, callback) => storage.run(value, callback),
        read: () => storage.getStore() ?? null,
      });
      report.asyncContext = await traceAll("original", carrierOf({ asyncContext: true }));
    }
    return JSON.stringify(report);
  };
}
