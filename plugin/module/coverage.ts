// Keeps the code that keepctx adds out of a coverage report. Istanbul and V8's converter both leave
// out a statement that the source map does not lead to. But for a place with no mapping they take
// the nearest one on its line, so what is added must have lines of its own.
import { SourceMap, type MagicString, type SourceMapSegment } from "magic-string";
import { walk, type Node, type Range } from "../../transform/internal.js";
import { acorn } from "./acorn.js";

/** For each character of the output: its place in the input, unless it was added. */
type Places = ([line: number, column: number] | undefined)[];

export function hideFromCoverage(text: MagicString, id: string): { code: string; map: SourceMap } {
  const code = text.toString();
  const places = placesOf(text, code);
  const hidden = findAdded(code, id, places);

  const lines: string[] = [];
  const mappings: SourceMapSegment[][] = [];
  let last: NonNullable<Places[number]> = [0, 0];
  function addLines(start: number, end: number, isMapped: boolean) {
    for (const line of code.slice(start, end).split("\n")) {
      const segments = Array.from({ length: isMapped ? line.length : 0 }, (_, column) => {
        last = places[start + column] ?? last;
        return [column, 0, ...last] satisfies SourceMapSegment;
      });
      lines.push(line);
      mappings.push(segments);
      start += line.length + 1;
    }
  }
  let offset = 0;
  for (const { start, end } of hidden) {
    if (start > offset) addLines(offset, start, true);
    addLines(Math.max(start, offset), end, false);
    offset = end;
  }
  addLines(offset, code.length, true);

  const sources = { sources: [id], sourcesContent: [text.original] };
  return {
    code: lines.join("\n"),
    map: new SourceMap({ ...sources, names: [], mappings } as never),
  };
}

function placesOf(text: MagicString, code: string): Places {
  const { mappings } = text.generateDecodedMap({ hires: true });
  const places: Places = Array.from({ length: code.length });
  let start = 0;
  for (const segments of mappings) {
    for (const [offset, , line, column] of segments) places[start + offset] = [line!, column!];
    start = code.indexOf("\n", start) + 1;
  }
  return places;
}

/** The ranges to hide, in order. A node that only wraps the author's code is given its place. */
function findAdded(code: string, id: string, places: Places): Range[] {
  const hidden: Range[] = [];
  walk(acorn.parse(code, id).program, {
    enter(node, parent) {
      if (!parent || places[node.start]) return true;
      const place = places.slice(node.start, node.end).find(Boolean);
      if (!place) {
        if (isCounted(node, parent)) hidden.push(node);
        return false;
      }
      if (node.type === "TryStatement")
        hidden.push({ start: node.start, end: node.block.start + 1 });
      else places[node.start] = place;
      return true;
    },
  });
  return hidden.sort((a, b) => a.start - b.start);
}

/** A line break on either side of these changes nothing. */
const isCounted = (node: Node, parent: Node) =>
  /(Statement|Declaration|Declarator)$/.test(node.type) ||
  (parent.type === "VariableDeclarator" && parent.init === node);
