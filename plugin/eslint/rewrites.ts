// Asks the transform what it will do with a function.
import { contains, findExempt, findTargets, isFileExempt } from "../../transform/internal.js";
import { isFunction, isRewritten, type Node, type Settings } from "../../transform/internal.js";
import type { Tree } from "./tree.js";
import type { ScriptSetup } from "./vue.js";

type Fate = "rewritten" | "exempt" | "missed";

/** The result takes an async function, or the body of `setup`. */
export function createFateOf(
  tree: Tree,
  settings: Settings,
  setup?: ScriptSetup,
): (node: Node) => Fate {
  const { code, parentOf } = tree;
  const isAllExempt = isFileExempt(tree);
  const exempt = findExempt(code, tree);
  const roots = new Set(findTargets(code, tree, settings).roots);
  const isInRoot = (node?: Node): boolean =>
    !!node && (roots.has(node) || isInRoot(parentOf(node)));

  return (node) => {
    if (isFunction(node) && isRewritten(code, node)) return "rewritten";
    if (isAllExempt || exempt.has(node)) return "exempt";
    const isInSetup = setup?.isSelected && contains(setup.body, node);
    return isInSetup || isInRoot(node) ? "rewritten" : "missed";
  };
}
