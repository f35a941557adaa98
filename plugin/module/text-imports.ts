// Bun 1.5 does not tell a plugin that a script is wanted as text, but its importer comes first.
import { dirname } from "node:path";

declare const Bun: { resolveSync(specifier: string, dir: string): string };

const AS_TEXT = /type\s*:\s*["']text["']/;
const TEXT_IMPORT = /["']([^"'\n]+)["'][\s,{]*with[\s:]*\{\s*type\s*:\s*["']text["']/g;

/** The files that the script at `path` imports as text. */
export function textImportsOf(code: string, path: string): string[] {
  if (!AS_TEXT.test(code)) return [];
  return [...code.matchAll(TEXT_IMPORT)].flatMap(([, specifier]) => {
    try {
      return Bun.resolveSync(specifier!, dirname(path));
    } catch {
      return [];
    }
  });
}
