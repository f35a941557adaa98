// What Jest and Metro demand of the helper's import.
import type { File, Node } from "./api.js";

/** Jest lets a hoisted factory use a variable of its module only if the name starts with `mock`. */
export function allowInMocks(inserted: Node[]): void {
  for (const node of inserted) {
    if (node.type === "Identifier" && node.name.startsWith("__keepctx")) {
      node.name = `mock${node.name}`;
    }
  }
}

/** Metro 0.84 takes an import with no place for a `require`, and would bundle the runtime twice. */
export function placeImport({ ast }: File, inserted: Node[]): void {
  const declaration = inserted.find(({ type }) => type === "ImportDeclaration");
  const start = ast.program.loc?.start;
  if (declaration && start) declaration.loc = { start, end: start };
}
