// Gives each node of the rewritten tree the position and the comments that it had in the file.
// Inserted code gets no position, which keeps it out of source maps and coverage.
import type MagicString from "magic-string";
import { childKeys, childrenOf, nodesAt, type Babel, type Node } from "./api.js";

const keyOf = (type: string, start?: number, last?: number) => `${type} ${start} ${last}`;

/**
 * `printed` has the shape of `original`, and `edits` lead from its text to that of `rewritten`.
 * Returns the nodes that were inserted.
 */
export function restoreOrigins(
  babel: Babel,
  original: Node,
  printed: Node,
  rewritten: Node,
  edits: MagicString,
): Node[] {
  const origins = new Map<string, Node>();
  const offsets = printedOffsets(edits);
  const inserted: Node[] = [];

  function pair(origin: Node | null | undefined, copy: Node | null) {
    if (!copy || origin?.type !== copy.type) return;
    origins.set(keyOf(copy.type, copy.start, copy.end - 1), origin);
    for (const key of childKeys(babel, copy)) {
      // An empty statement may not have been printed.
      const [before, after] = [origin, copy].map((node) =>
        nodesAt(node, key).filter((child) => child?.type !== "EmptyStatement"),
      );
      after!.forEach((child, index) => pair(before![index], child));
    }
  }

  function restore(node: Node) {
    childrenOf(babel, node).forEach(restore);
    const span = offsets.subarray(node.start, node.end);
    const key = keyOf(node.type, span.find(isKept), span.findLast(isKept));
    const origin = origins.get(key);
    // `scope.return(f())` keeps the same text as `f()`, so the inner call takes the origin away.
    // A shorthand's two names share theirs.
    if (node.type !== "Identifier") origins.delete(key);
    for (const field of ["start", "end", "loc", "range"]) delete node[field];
    if (!origin) return void inserted.push(node);

    for (const field in origin) {
      if (field === "extra" || !(field in node)) node[field] = origin[field];
    }
    for (const field of childKeys(babel, node)) standIn(node, origin, field);
  }

  pair(original, printed);
  childrenOf(babel, rewritten).forEach(restore);
  return inserted;
}

/** What was wrapped around a child takes its position, since coverage counts it in its place. */
function standIn(node: Node, origin: Node, field: string): void {
  const child = node[field] as Node | undefined;
  const loc = (origin[field] as Node | undefined)?.loc;
  if (!child || child.loc || !loc) return;
  if (child.type === "TryStatement") {
    // With a position of its own, it would count as one more statement.
    node[field] = { type: "BlockStatement", body: [child], directives: [], loc };
    return;
  }
  child.loc = loc;
  if (node.type === "ArrowFunctionExpression" && (origin.body as Node).type !== "BlockStatement") {
    // An arrow's expression counts as a statement, which is now the `return`.
    const last = (block: Node) => nodesAt(block, "body").at(-1)!;
    const statement = last(child);
    (statement.type === "TryStatement" ? last(statement.block as Node) : statement).loc = loc;
  }
}

const isKept = (offset: number) => offset >= 0;

/** For each character of the rewritten code, its offset in the printed code, or -1. */
function printedOffsets(edits: MagicString): Int32Array {
  const rewritten = edits.toString();
  const [from, to] = [edits.original, rewritten].map((code) => [
    0,
    ...Array.from(code.matchAll(/\n/g), ({ index }) => index + 1),
  ]);
  const offsets = new Int32Array(rewritten.length).fill(-1);
  edits.generateDecodedMap({ hires: true }).mappings.forEach((segments, line) => {
    for (const [column, , sourceLine, sourceColumn] of segments) {
      offsets[to![line]! + column] = from![sourceLine!]! + sourceColumn!;
    }
  });
  return offsets;
}
