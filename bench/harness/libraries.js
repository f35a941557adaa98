const { resolve } = import.meta;
const keepctx = resolve("../../dist/index.js");
const transformer = resolve("../../dist/transform.js");

/** What can be measured. `options` go to `createContext`. */
export const LIBRARIES = {
  bare: { runtime: resolve("./bare.js") },
  keepctx: { runtime: keepctx, transformer },
  asyncContext: { runtime: keepctx, options: { asyncContext: true } },
  'asyncContext, "all"': {
    runtime: keepctx,
    options: { asyncContext: true },
    transformer,
    all: true,
  },
  AsyncLocalStorage: { runtime: resolve("./async-local-storage.js") },
  "unctx 2.5": { runtime: resolve("unctx2"), transformer: resolve("unctx2/transform") },
  "unctx 3": { runtime: resolve("unctx3"), transformer: resolve("unctx3/transform") },
};

export const UNCTX = ["unctx 2.5", "unctx 3"];
export const PEERS = ["AsyncLocalStorage", ...UNCTX];

export async function loadTransform(library) {
  const { runtime, transformer, all } = LIBRARIES[library];
  const { createTransformer } = await import(transformer);
  const options = all
    ? { asyncFunctions: "all" }
    : { asyncFunctions: ["withAsyncContext", "callAsync"], helperModule: runtime };
  return (await createTransformer(options)).transform;
}
