// Without `registerHooks`, what a required ES module imports is loaded past every hook.
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { ImportDeclaration } from "acorn";
import type { Node } from "../../transform/internal.js";
import { acorn } from "../module/acorn.js";
import { isDependency } from "../module/files.js";
import { readSource } from "../module/source.js";
import { findManifest } from "../packages.js";
import type { Rewrite } from "./rewriter.js";
import type { Warn } from "./warn.js";

const RELATIVE_IMPORT = /\b(from|import)\s*["']\.\.?\//;

/** Follows relative imports from an app's own file, and names those that needed a change. */
export function warnOfUnhookedImports(code: string, file: string, rewrite: Rewrite, warn: Warn) {
  if (isDependency(file) || !RELATIVE_IMPORT.test(code)) return;
  const pending = new Set(importsOf(statementsOf(code, file), file));
  for (const imported of pending) {
    const source = readSource(imported);
    if (imported === file || !source) continue;
    const statements = statementsOf(source, imported);
    // CommonJS still passes `_compile`.
    if (!isModule(statements, imported)) continue;
    for (const next of importsOf(statements, imported)) pending.add(next);
    if (rewrite(source, imported) === undefined) continue;
    warn({
      code: "KEEPCTX_UNHOOKED",
      message:
        `${imported} may lose context after an await: this Node has no hook for the imports ` +
        `of a required ES module. Load ${file} with import, or use Node 24.`,
    });
  }
}

function statementsOf(code: string, file: string): Node[] {
  try {
    return acorn.parse(code, file).program.body;
  } catch {
    // Node reports what is wrong with the file.
    return [];
  }
}

/** By Node's rule: the extension, then the package's type, then the syntax. */
function isModule(statements: Node[], file: string): boolean {
  if (!/\.[jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
  const type = findManifest(dirname(file))?.type;
  return type ? type === "module" : statements.some((node) => /^(Import|Export)/.test(node.type));
}

const importsOf = (statements: Node[], file: string): string[] =>
  statements
    .map((node) => String((node as Partial<ImportDeclaration>).source?.value))
    .filter((specifier) => specifier.startsWith("."))
    .map((specifier) => fileURLToPath(new URL(specifier, pathToFileURL(file))));
