import { AsyncLocalStorage } from "node:async_hooks";
import * as keepctx from "keepctx";
import { createTransformer } from "keepctx/transform";
import { load } from "./load.js";
import { trace } from "./trace.js";

const storage = new AsyncLocalStorage();
const context = keepctx.createContext();
const transformers = {
  wrapped: createTransformer(),
  all: createTransformer({ asyncFunctions: "all" }),
};

export const hasUsing = Number.parseInt(process.versions.node) >= 24;

export const sourceOf = (body, wrapper = "withAsyncContext") =>
  `module.exports = ${wrapper}(async (t) => {\n${body}\n})`;

export const compile = (source, mode = "wrapped") =>
  transformers[mode].transform(source, { filename: "case.cjs", commonJs: true })?.code ?? source;

/** The right answer: the source as it is, on Node's AsyncLocalStorage. */
export const expectedTrace = (source) =>
  trace(load(source), {
    run: (value, callback) => storage.run(value, callback),
    read: () => storage.getStore() ?? null,
  });

export const actualTrace = (code) => trace(load(code), { run: context.run, read: context.tryUse });
