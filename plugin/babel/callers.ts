// What Jest and Metro demand of the code that is inserted.
import { childrenOf, type Babel, type Node } from "./api.js";

/** Jest lets a hoisted factory use a variable of its module only if the name starts with `mock`. */
export function allowInMocks(inserted: Node[]): void {
  for (const node of inserted) {
    if (node.type === "Identifier" && String(node.name).startsWith("__keepctx")) {
      node.name = `mock${node.name}`;
    }
  }
}

/**
 * Metro maps every function to its place, in order, and an empty place adds nothing to that map.
 * It takes an import with no place for a `require`, and would bundle the runtime twice.
 */
export function placeForMetro(babel: Babel, program: Node): void {
  let position: unknown;
  function visit(node: Node) {
    const loc = node.loc as { start: unknown; end: unknown } | undefined;
    if (loc) position = loc.start;
    else if (/Function(Declaration|Expression)$|Method$|^ImportDeclaration$/.test(node.type)) {
      node.loc = { start: position, end: position };
    }
    childrenOf(babel, node).forEach(visit);
    if (loc) position = loc.end;
  }
  visit(program);
}
