import { contains, isFunction, mentions, skipTrivia, walk, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import type { Editor } from "./editor.js";
import { ASYNC_WORD } from "../targets/filter.js";
import { FunctionRewriter } from "./function-rewriter.js";
import { isRewritten } from "../targets/rewritten.js";

/** Rewrites every async function in `roots`. Tells whether any needed it, and any had it already. */
export function rewrite(
  editor: Editor,
  roots: Node[],
  exempt: Set<Node>,
  { demand }: Parsed,
): { changed: boolean; wasRewritten: boolean } {
  const hasAsync = mentions(editor.code, ASYNC_WORD);
  /** One entry for each enclosing function: none for those that are left as they are. */
  const functions: (FunctionRewriter | undefined)[] = [];
  let changed = false;
  let wasRewritten = false;

  for (const root of outermost(roots)) {
    walk(root, {
      enter(node) {
        if (isFunction(node)) {
          if (exempt.has(node) || (!node.async && !hasAsync(node))) return false;
          if (node.async) demand?.(node);
          const needsWork = node.async && !isRewritten(editor.code, node);
          wasRewritten ||= node.async && !needsWork;
          functions.push(needsWork ? new FunctionRewriter(editor, node) : undefined);
        } else if (functions.at(-1)) {
          if (hasLostParentheses(editor.code, node)) demand?.();
          functions.at(-1)!.enter(node);
        } else {
          return hasAsync(node);
        }
      },
      leave(node) {
        if (!isFunction(node)) functions.at(-1)?.leave(node);
        else if (functions.pop()?.finish()) changed = true;
      },
    });
  }
  return { changed, wasRewritten };
}

/** Rolldown's parser keeps none around a target, and the target of `for await` is moved. */
const hasLostParentheses = (code: string, node: Node) =>
  node.type === "ForOfStatement" && code[skipTrivia(code, node.left.end)] === ")";

function outermost(nodes: Node[]): Node[] {
  const kept: Node[] = [];
  for (const node of nodes.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (kept.length === 0 || !contains(kept.at(-1)!, node)) kept.push(node);
  }
  return kept;
}
