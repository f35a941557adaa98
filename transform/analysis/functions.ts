// Finds the async functions that need a rewrite, and plans each. Nothing here edits the source.
import { isFunction, mentions, outermost, skipTrivia, walk, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import { ASYNC_WORD } from "../targets/filter.js";
import { isRewritten } from "../targets/rewritten.js";
import { FunctionPlanner } from "./function-planner.js";
import type { FunctionPlan } from "./plan.js";
import { createBundlerTest } from "./shelter.js";

export interface Analysis {
  /** A function comes after those inside it. */
  plans: FunctionPlan[];
  /** Whether some function had been rewritten already. */
  wasRewritten: boolean;
}

/** Plans the rewrite of every async function in `roots`. */
export function planFunctions(
  code: string,
  { demand }: Parsed,
  roots: Node[],
  exempt: Set<Node>,
  mayBeBundled: boolean,
): Analysis {
  const tops = outermost(roots);
  const span = { start: tops[0]?.start ?? 0, end: tops.at(-1)?.end ?? 0 };
  const hasAsync = mentions(code, ASYNC_WORD);
  const concernsBundler = mayBeBundled ? createBundlerTest(code, span) : undefined;
  /** One entry for each enclosing function: none for those that are left as they are. */
  const planners: (FunctionPlanner | undefined)[] = [];
  const analysis: Analysis = { plans: [], wasRewritten: false };

  function enter(node: Node) {
    if (isFunction(node)) {
      if (exempt.has(node) || (!node.async && !hasAsync(node))) return false;
      if (node.async) demand?.(node);
      const needsWork = node.async && !isRewritten(code, node);
      analysis.wasRewritten ||= node.async && !needsWork;
      planners.push(needsWork ? new FunctionPlanner(node, concernsBundler) : undefined);
      return true;
    }
    const planner = planners.at(-1);
    if (!planner) return hasAsync(node);
    if (hasLostParentheses(code, node)) demand?.();
    planner.enter(node);
    return true;
  }

  function leave(node: Node) {
    if (!isFunction(node)) return planners.at(-1)?.leave(node);
    const plan = planners.pop()?.finish();
    if (plan) analysis.plans.push(plan);
  }

  for (const root of tops) walk(root, { enter, leave });
  return analysis;
}

/** Rolldown's parser keeps none around a target, and a loop's target may be moved. */
const hasLostParentheses = (code: string, node: Node) =>
  node.type === "ForOfStatement" && code[skipTrivia(code, node.left.end)] === ")";
