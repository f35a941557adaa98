// Loads the polyfill first in Rollup, Rolldown and Vite, which have no option that does so.
import { MagicString } from "magic-string";
import type { PluginContext } from "rollup";
import type { RollupPlugin, UnpluginOptions } from "unplugin";
import { afterPrologue } from "../../transform/internal.js";
import { isPage } from "../module/files.js";
import { entryFile } from "../runtime.js";
import { isOffLimits } from "../module/selection.js";

export function importPolyfill(code: string, id: string) {
  const { offset, text } = afterPrologue(code, `import${JSON.stringify(entryFile("globals"))};`);
  const edited = new MagicString(code).appendLeft(offset, text);
  return { code: edited.toString(), map: edited.generateMap({ source: id, hires: true }) };
}

/** Tells from a hook's `this` and last argument whether its module gets the polyfill. */
export type Polyfills = (context: object, hookOptions?: object) => boolean;

export function polyfillEntries(polyfills: Polyfills): UnpluginOptions {
  let entriesBeingResolved = 0;

  // Rollup's CommonJS plugin loads an entry while it resolves it, before Rollup has marked it.
  const resolveId: RollupPlugin["resolveId"] = {
    order: "pre",
    handler(source, importer, options) {
      if (!options.isEntry) return null;
      entriesBeingResolved++;
      // Before Rollup 4, the default is to ask this hook again.
      return this.resolve(source, importer, { ...options, skipSelf: true }).finally(
        () => entriesBeingResolved--,
      );
    },
  };

  function handler(this: PluginContext, code: string, id: string, hookOptions?: object) {
    if (!polyfills(this, hookOptions)) return null;
    const isEntry = entriesBeingResolved > 0 || this.getModuleInfo(id)?.isEntry;
    // Vite has turned a page into the imports of its scripts by now.
    if (!isEntry || (isOffLimits(id) && !isPage(id))) return null;
    return importPolyfill(code, id);
  }

  // Last of all, since an import would hide that a module is CommonJS.
  const transform = { order: "post", handler } as never;
  return {
    name: "keepctx:polyfill",
    rollup: { resolveId, transform },
    rolldown: { transform },
    vite: { apply: "build", resolveId: resolveId as never, transform },
  };
}
