import { parse } from "acorn";
import { createTransformer } from "keepctx/transform";

const { transform } = createTransformer({ asyncFunctions: "all" });
const RUNTIME = JSON.stringify(new URL("keepctx.js", import.meta.url));

/** Throws an error with a `loc`. Unlike the transform, it refuses TypeScript, which cannot run. */
const parseModule = (code) => parse(code, { ecmaVersion: "latest", sourceType: "module" });

/** A worker has no import map, so each import of "keepctx" is pointed at the built file. */
export const link = (code) =>
  parseModule(code)
    .body.map((statement) => statement.source)
    .filter((source) => source?.value === "keepctx")
    .reduceRight((text, { start, end }) => text.slice(0, start) + RUNTIME + text.slice(end), code);

/** Gives the transformed `code`, and `isAdded(line, column)`, both counted from 0. */
export function compile(source) {
  const result = transform(source, { filename: "playground.mjs" });
  if (!result) return { code: source, isAdded: () => false };
  // This map has an entry for each character that comes from the source.
  const { mappings } = result.magicString.generateDecodedMap({ hires: true });
  const kept = mappings.map((segments) => new Set(segments.map(([column]) => column)));
  return { code: result.code, isAdded: (line, column) => !kept[line]?.has(column) };
}
