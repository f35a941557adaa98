// Rollup and Rolldown, and the part of Vite that is one of them.
import { join } from "node:path";
import type { RollupPlugin } from "unplugin";
import { directoryOf } from "../files.js";
import { entryFile, isStranded, NAME, nameFrom, RUNTIME_NAMES, specifierFrom } from "../runtime.js";
import type { Adapter } from "./adapter.js";

/** Resolves a stranded import of the runtime just as the project's own import resolves. */
export const resolveRuntime = (getRoot: () => string): RollupPlugin["resolveId"] => ({
  // Ahead of resolvers that fail on a missing package.
  order: "pre",
  filter: { id: RUNTIME_NAMES },
  async handler(source, importer, options) {
    const root = getRoot();
    if (!isStranded(source, directoryOf(importer, root), root)) return null;
    const name = nameFrom(root);
    const from = name ? join(root, "package.json") : importer;
    const resolved = await this.resolve(name ?? NAME, from, { ...options, skipSelf: true });
    return resolved ?? entryFile("index");
  },
});

export function rollupAdapter(): Adapter {
  let root = process.cwd();
  const hooks = {
    options(options: object) {
      root = (options as { cwd?: string }).cwd ?? root;
    },
    resolveId: resolveRuntime(() => root),
  };
  return {
    hooks: { rollup: hooks, rolldown: hooks as object },
    runtimeFor: (id) => specifierFrom(directoryOf(id, root), root),
  };
}
