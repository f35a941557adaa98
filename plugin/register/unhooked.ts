// Without `registerHooks`, what a required ES module imports is loaded past every hook.
import { fileURLToPath, pathToFileURL } from "node:url";
import { acorn } from "../module/acorn.js";
import { isDependency } from "../module/files.js";
import { readSource } from "../module/source.js";
import { detectFormat, type Format } from "./format.js";
import type { Rewriter } from "./rewriter.js";

const RELATIVE_IMPORT = /\b(from|import)\s*["']\.\.?\//;

/** Follows relative imports from an app's own file, and names those that needed a change. */
export function warnOfUnhookedImports(
  code: string,
  file: string,
  format: Format | undefined,
  { rewrite, warn }: Rewriter,
): void {
  if (format === "commonjs" || isDependency(file)) return;
  const pending = new Set(importsOf(code, file));
  for (const imported of pending) {
    const source = readSource(imported);
    if (imported === file || !source || detectFormat(source, imported) !== "module") continue;
    for (const next of importsOf(source, imported)) pending.add(next);
    if (rewrite(source, imported, "module") === undefined) continue;
    warn({
      code: "KEEPCTX_UNHOOKED",
      message:
        `${imported} may lose context after an await: this Node has no hook for the imports ` +
        `of a required ES module. Load ${file} with import, or use Node 24.`,
    });
  }
}

function importsOf(code: string, file: string): string[] {
  if (!RELATIVE_IMPORT.test(code)) return [];
  try {
    return acorn
      .parse(code, file)
      .program.body.map((node) => String("source" in node && node.source?.value))
      .filter((specifier) => specifier.startsWith("."))
      .map((specifier) => fileURLToPath(new URL(specifier, pathToFileURL(file))));
  } catch {
    // Node reports what is wrong with the file.
    return [];
  }
}
