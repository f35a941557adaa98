// Loads the polyfill first under Vite's dev server. That knows of no entries, and sends a classic
// script through the same hooks as a module.
import type { PluginContext } from "rollup";
import type { UnpluginOptions } from "unplugin";
import { isModuleStatement } from "../../transform/internal.js";
import { fileOf, isDependency, isVirtual } from "../module/files.js";
import { isOffLimits } from "../module/selection.js";
import { entryFile } from "../runtime.js";
import { IMPORT_POLYFILL, statementsOf, withPolyfill, type Polyfills } from "./rollup-polyfill.js";

/** A page may not ask for the file itself, which can lie outside the folders that Vite serves. */
const PAGE_POLYFILL = "/@keepctx/polyfill";

const MODULE_SCRIPT = /<script\b[^>]*\stype\s*=\s*["']?module\b/i;

/** Vite's names for a module worker, and for a page's inline module. */
const KNOWN_ENTRY = /[?&](worker_file&type=module|html-proxy)/;

export function polyfillServed(polyfills: Polyfills): UnpluginOptions {
  let servesPages = false;

  /** A framework writes its own pages, which may start from any of the project's modules. */
  function mayBeEntry(context: PluginContext, code: string, id: string): boolean {
    if (isOffLimits(id)) return false;
    if (KNOWN_ENTRY.test(id)) return true;
    if (isVirtual(id) || isDependency(id) || id === PAGE_POLYFILL) return false;
    return statementsOf(context, code)?.some(isModuleStatement) ?? false;
  }

  function transform(this: PluginContext, code: string, id: string, hookOptions?: object) {
    if (!polyfills(this, hookOptions, id)) return undefined;
    // The global must be the class that the app imports, which is a pre-bundled copy.
    if (fileOf(id) === entryFile("globals")) {
      return { code: code.replace("./async-hooks.js", "node:async_hooks"), map: null };
    }
    return mayBeEntry(this, code, id) ? withPolyfill(code, id) : undefined;
  }

  const onlyOwn = <Result>(result: Result) => ({
    filter: { id: new RegExp(`^${PAGE_POLYFILL}$`) },
    handler: (id: string) => (id === PAGE_POLYFILL ? result : null),
  });

  return {
    name: "keepctx:polyfill-served",
    enforce: "post",
    vite: {
      apply: "serve",
      buildStart() {
        servesPages ||= polyfills(this);
      },
      resolveId: onlyOwn(PAGE_POLYFILL),
      load: onlyOwn(IMPORT_POLYFILL),
      transform: transform as never,
      transformIndexHtml: {
        // Before Vite adds its own client, and the base to each address.
        order: "pre",
        handler: (html) =>
          servesPages && MODULE_SCRIPT.test(html)
            ? [{ tag: "script", attrs: { type: "module", src: PAGE_POLYFILL } }]
            : undefined,
      },
    },
  };
}
