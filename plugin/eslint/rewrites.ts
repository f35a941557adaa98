// Asks the transform what it will do with a function.
import type { Settings } from "../../transform/options.js";
import type { FunctionNode, Node } from "../../transform/parse/ast.js";
import { findExempt, isFileExempt } from "../../transform/targets/exemptions.js";
import { isRewritten } from "../../transform/targets/rewritten.js";
import { findTargets } from "../../transform/targets/targets.js";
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
