// Reads the comments that keep the transform away from a file or a part of it.
import type { Comment } from "acorn";
import { contains, mentions, skipTrivia, walk, type Node, type Range } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";

export const EXEMPTION_MARK = "keepctx-ignore";

/** A `!` may come first, since compilers that drop comments keep those. */
const says = (comment: Comment, word: string) =>
  /^[\s*!]*([\w-]+)/.exec(comment.value)?.[1] === word;

export const isFileExempt = ({ comments }: Parsed): boolean =>
  comments.some((comment) => says(comment, `${EXEMPTION_MARK}-file`));

/** For text put between the comments in `range` and their node, which a later pass reads. */
export const repeatedMark = ({ comments }: Parsed, range: Range): string =>
  comments.some((comment) => contains(range, comment) && says(comment, EXEMPTION_MARK))
    ? `/*${EXEMPTION_MARK}*/`
    : "";

/** The nodes that follow a `keepctx-ignore` comment, and all the nodes inside them. */
export function findExempt(code: string, { program, comments }: Parsed): Set<Node> {
  const exempt = new Set<Node>();
  const marks = comments.filter((comment) => says(comment, EXEMPTION_MARK));
  if (marks.length === 0) return exempt;

  const starts = new Set(marks.flatMap((comment) => startsAfter(code, comment.end)));
  const hasMark = mentions(code, new RegExp(EXEMPTION_MARK));
  walk(program, {
    enter(node) {
      if (node === program) return;
      if (starts.has(node.start)) walk(node, { enter: (inner) => void exempt.add(inner) });
      return hasMark(node);
    },
  });
  return exempt;
}

/** Where the next node can start. A linter's tree has no node for parentheses. */
function startsAfter(code: string, offset: number): number[] {
  const start = skipTrivia(code, offset);
  return code[start] === "(" ? [start, ...startsAfter(code, start + 1)] : [start];
}
