// Loads the polyfill first in Rollup, Rolldown and Vite, which have no option that does so.
import { MagicString } from "magic-string";
import type { PluginContext } from "rollup";
import type { RollupPlugin, UnpluginOptions } from "unplugin";
import { afterPrologue, isModuleStatement, type Node } from "../../transform/internal.js";
import { isPage, kindOf } from "../module/files.js";
import { isOffLimits } from "../module/selection.js";
import { entryFile } from "../runtime.js";

const POLYFILL = JSON.stringify(entryFile("globals"));

export const IMPORT_POLYFILL = `import${POLYFILL};`;

export function withPolyfill(code: string, id: string, statement = IMPORT_POLYFILL) {
  const { offset, text } = afterPrologue(code, statement);
  const edited = new MagicString(code).appendLeft(offset, text);
  return { code: edited.toString(), map: edited.generateMap({ source: id, hires: true }) };
}

/** By the bundler's parser. What that cannot read is for the bundler to report. */
export function statementsOf(context: PluginContext, code: string, lang?: string) {
  try {
    return context.parse(code, { lang } as object).body as Node[];
  } catch {
    return undefined;
  }
}

/** Vite turns a page into imports: of its styles, of its scripts, and of a helper for those. */
function isCode(statement: Node): boolean {
  if (statement.type !== "ImportDeclaration") return statement.type !== "EmptyStatement";
  const source = String(statement.source.value);
  return kindOf(source) !== "data" && source !== "vite/modulepreload-polyfill";
}

/** Tells from a hook's `this` and last argument whether a module gets the polyfill. */
export type Polyfills = (context: object, hookOptions?: object, id?: string) => boolean;

export function polyfillEntries(polyfills: Polyfills): UnpluginOptions {
  let entriesBeingResolved = 0;

  // Rollup's CommonJS plugin loads an entry while it resolves it, before Rollup has marked it.
  const resolveId: RollupPlugin["resolveId"] = {
    order: "pre",
    handler(source, importer, options) {
      if (!options.isEntry || "rolldownVersion" in this.meta) return null;
      entriesBeingResolved++;
      // Before Rollup 4, the default is to ask this hook again.
      return this.resolve(source, importer, { ...options, skipSelf: true }).finally(
        () => entriesBeingResolved--,
      );
    },
  };

  function handler(
    this: PluginContext,
    code: string,
    id: string,
    hookOptions: { moduleType?: string } = {},
  ) {
    if (!polyfills(this, hookOptions, id)) return null;
    const isEntry = entriesBeingResolved > 0 || this.getModuleInfo(id)?.isEntry;
    if (!isEntry || (isOffLimits(id) && !isPage(id))) return null;
    const { moduleType = "js" } = hookOptions;
    if (!/^[jt]sx?$/.test(moduleType)) return null;

    const statements = statementsOf(this, code, moduleType);
    if (statements && !statements.some(isCode)) return null;
    // Rolldown reads CommonJS itself, unless an import makes the file a module.
    const mayBeCommonJs = "rolldownVersion" in this.meta && !statements?.some(isModuleStatement);
    return withPolyfill(code, id, mayBeCommonJs ? `require(${POLYFILL});` : IMPORT_POLYFILL);
  }

  // Last of all, since an import would hide from Rollup's plugin that a module is CommonJS.
  const transform = { order: "post", handler } as never;
  return {
    name: "keepctx:polyfill",
    rollup: { resolveId, transform },
    rolldown: { transform },
    vite: { apply: "build", resolveId: resolveId as never, transform },
  };
}
