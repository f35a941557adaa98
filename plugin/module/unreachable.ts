// Completes the transform's warnings of a function that is not written in the module.
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import {
  createLocator,
  createResolver,
  walk,
  type Transformer,
  type TransformWarning,
} from "../../transform/internal.js";
import { acorn } from "./acorn.js";
import { fileOf } from "./files.js";
import type { Warning } from "./warning.js";
import { readScript, warningsInSource } from "./source.js";

/** Gives each its place in the source, and the files that its function may lie in. */
export function placeWarnings(
  warnings: TransformWarning[],
  code: string,
  id: string,
  transform: Transformer["transform"],
): Warning[] {
  if (warnings.length === 0) return [];
  const inSource = warningsInSource(id, transform);
  if (!inSource) return withFiles(warnings, code, id);
  // With nothing in it to look at, the source was not parsed, and may be in another language.
  return inSource.length > 0 ? withFiles(inSource, readScript(id)!, fileOf(id)) : [];
}

/** Without `loc`, which a bundler would take for a place in the compiled code. */
function withFiles(warnings: TransformWarning[], script: string, id: string): Warning[] {
  const parsed = acorn.parse(script, id);
  const resolve = createResolver(parsed);
  const locate = createLocator(script);
  const keyOf = ({ line, column }: TransformWarning["loc"]) => `${line}:${column}`;
  const specifiers = new Map<string, string | undefined>();
  walk(parsed.program, {
    enter(node) {
      if (node.type === "Identifier")
        specifiers.set(keyOf(locate(node.start)), resolve(node)?.source);
    },
  });

  const file = fileOf(id);
  return warnings.map(({ code, message, loc }) => {
    const specifier = specifiers.get(keyOf(loc));
    if (specifier === undefined) return { code, message, files: [file] };
    const imported = findImported(specifier, dirname(file));
    return { code, message, files: imported ? [file, imported] : undefined };
  });
}

const ENDINGS = ["ts", "tsx", "js", "jsx", "mts", "mjs"].flatMap((extension) => [
  `.${extension}`,
  `/index.${extension}`,
]);

/** Near enough to test against `include` and `exclude`. Only the bundler knows what an alias means. */
function findImported(specifier: string, dir: string): string | undefined {
  if (specifier.startsWith(".")) {
    const path = join(dir, specifier);
    const stem = path.replace(/\.m?jsx?$/, "");
    const files = ENDINGS.map((ending) => stem + ending);
    return (stem === path ? files : [path, ...files]).find(existsSync) ?? path;
  }
  const name = /^(@[^/]+\/)?[^/]*/.exec(specifier)![0];
  if (existsSync(join(dir, "node_modules", name))) {
    return join(realpathSync(join(dir, "node_modules", name)), "index.js");
  }
  return dirname(dir) === dir ? undefined : findImported(specifier, dirname(dir));
}
