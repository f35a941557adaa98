import { directoryOf } from "../files.js";
import { entryFile, specifierFrom } from "../runtime.js";
import type { Adapter } from "./adapter.js";
import { resolveRuntime } from "./rollup.js";

export function viteAdapter(): Adapter {
  let root = process.cwd();
  let isServing = false;
  return {
    hooks: {
      vite: {
        configResolved(config) {
          root = config.root;
          isServing = config.command === "serve";
        },
        resolveId: resolveRuntime(() => root) as never,
      },
    },
    // A server writes no output, so a path is safe. A name would make the page reload once Vite
    // discovered it, and SSR would look it up from the importer, past any plugin.
    runtimeFor: (id) =>
      isServing ? entryFile("index") : specifierFrom(directoryOf(id, root), root),
  };
}
