// Asks the transform what it will do with a function.
import {
  findExempt,
  findTargets,
  isFileExempt,
  isRewritten,
  type FunctionNode,
  type Node,
  type Settings,
} from "../../transform/internal.js";
import type { Tree } from "./tree.js";

type Fate = "rewritten" | "exempt" | "missed";

export function createFateOf(tree: Tree, settings: Settings): (node: FunctionNode) => Fate {
  const { code, parentOf } = tree;
  const exempt = new Set(isFileExempt(tree) ? tree.nodes : findExempt(code, tree));
  const roots = new Set(findTargets(code, tree, settings).roots);
  const isInRoot = (node?: Node): boolean =>
    !!node && (roots.has(node) || isInRoot(parentOf(node)));

  return (node) => {
    if (isRewritten(code, node)) return "rewritten";
    if (exempt.has(node)) return "exempt";
    return isInRoot(node) ? "rewritten" : "missed";
  };
}
