// Loads the polyfill first in Rollup, Rolldown and Vite, which have no option that does so.
import { MagicString } from "magic-string";
import type { PluginContext } from "rollup";
import type { RollupPlugin, UnpluginOptions } from "unplugin";
import { isPage } from "../files.js";
import { entryFile } from "../runtime.js";
import { isOffLimits } from "../selection.js";

export function importPolyfill(code: string, id: string) {
  const text = new MagicString(code);
  const afterHashbang = /^(#!.*\r?\n)?/.exec(code)![0].length;
  text.appendLeft(afterHashbang, `import${JSON.stringify(entryFile("polyfill"))};`);
  return { code: text.toString(), map: text.generateMap({ source: id, hires: true }) };
}

export function polyfillEntries(polyfills: (context: PluginContext) => boolean): UnpluginOptions {
  let entriesBeingResolved = 0;

  // Rollup's CommonJS plugin loads an entry while it resolves it, before Rollup has marked it.
  const resolveId: RollupPlugin["resolveId"] = {
    order: "pre",
    handler(source, importer, options) {
      if (!options.isEntry) return null;
      entriesBeingResolved++;
      return this.resolve(source, importer, options).finally(() => entriesBeingResolved--);
    },
  };

  function handler(this: PluginContext, code: string, id: string) {
    if (!polyfills(this)) return null;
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
