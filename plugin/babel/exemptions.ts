// Carries `keepctx-ignore` comments into a sketch. They are tied to places in the file, because
// Hermes's parser puts no comment on a node, and React Compiler makes new nodes without them.
import { EXEMPTION_MARK } from "../../transform/internal.js";
import {
  childrenOf,
  type Babel,
  type Comment,
  type Node,
  type Position,
  type Tree,
} from "./api.js";

export interface Exemptions {
  /** The comments to write ahead of a node. */
  before(node: Node): string;
  /** Every comment once more, where it can speak only of the whole file. */
  atEnd: string;
}

/** Must be given the tree before other plugins change it. */
export function findExemptions(babel: Babel, { program, comments }: Tree): Exemptions {
  const marks = (comments ?? []).filter(isMark).map((comment) => ({
    text: textOf(comment),
    loc: nodeAfter(babel, comment, program)?.loc,
  }));
  function before(node: Node): string {
    // A tree that no parser made has comments only on its nodes.
    if (!comments?.length) return node.leadingComments?.filter(isMark).map(textOf).join("") ?? "";
    if (marks.length === 0 || node === program) return "";
    // A function that React Compiler has moved out of its component has the component's place.
    const places = node.async && !node.body.loc ? placesOf(babel, node.body) : [node.loc];
    const applying = marks.filter(({ loc }) => places[0] && places.every((at) => holds(loc, at)));
    return applying.map(({ text }) => text).join("");
  }
  return { before, atEnd: marks.map(({ text }) => text).join("") };
}

const isMark = ({ value }: Comment) => value.includes(EXEMPTION_MARK);

const textOf = ({ value }: Comment) => `/*${value.replace(/[\s/]+/g, " ")}*/`;

function nodeAfter(babel: Babel, comment: Comment, parent: Node): Node | undefined {
  const [next] = childrenOf(babel, parent)
    .filter(({ end }) => end > comment.end)
    .sort((a, b) => a.start - b.start);
  return next && next.start < comment.start ? nodeAfter(babel, comment, next) : next;
}

const placesOf = (babel: Babel, node: Node): Node["loc"][] =>
  node.loc?.start ? [node.loc] : childrenOf(babel, node).flatMap((part) => placesOf(babel, part));

const compare = (a: Position, b: Position) => a.line - b.line || a.column - b.column;

/** React Compiler gives some nodes a symbol for a place. */
const holds = (outer: Node["loc"], inner: Node["loc"]) =>
  outer?.start &&
  inner?.start &&
  compare(outer.start, inner.start) <= 0 &&
  compare(inner.end, outer.end) <= 0;
