// Finds the composables that a module calls with no context, and why each has none.
import type { CallExpression } from "acorn";
import { contains, createResolver, isFunction } from "../../transform/internal.js";
import type { FunctionNode, Node } from "../../transform/internal.js";
import { functionsRunBy } from "./callbacks.js";
import { createComposableTests } from "./composables.js";
import type { LintedFile } from "./file.js";
import { findLateCalls } from "./flow.js";
import type { RuleSettings } from "./options.js";
import { createFateOf } from "./rewrites.js";
import { WRAPPER } from "./suggestion.js";
import type { Tree } from "./tree.js";
import { findScriptSetup, readsComponent } from "./vue.js";

export interface Loss {
  call: CallExpression;
  suspension: Node;
  cause: "missed" | "unlisted" | "exempt" | "setup" | "component";
  /** The function whose rewriting is sure to mend this loss, and to hide no other. */
  mendedByWrapping?: FunctionNode;
}

export function findLosses(tree: Tree, settings: RuleSettings, vueFile?: LintedFile): Loss[] {
  const functions = tree.nodes.filter(isFunction).filter(({ async }) => async);
  const setup = vueFile && findScriptSetup(tree, vueFile, settings.transform);
  if (functions.length === 0 && !setup) return [];

  const resolve = createResolver(tree);
  const fateOf = createFateOf(tree, settings.transform, setup);
  const { isComposable, readsContext } = createComposableTests(tree, resolve, settings);
  const { wrappers, asyncFunctions } = settings.transform;
  const canWrap = wrappers.has(WRAPPER) || asyncFunctions.has(WRAPPER);
  const losses = new Map<CallExpression, Loss>();
  /** Wrapping one of these would end a report and leave its fault. */
  const beyondWrapping = new Set<Node>();

  if (setup && fateOf(setup.body) !== "rewritten") {
    const cause = fateOf(setup.body) === "exempt" ? "exempt" : "setup";
    for (const [call, suspension] of findLateCalls(setup.body, resolve)) {
      if (isComposable(call) && !readsComponent(call, resolve)) {
        losses.set(call, { call, suspension, cause });
      }
    }
  }

  // Outer functions come first, since wrapping one also rewrites those inside it.
  let outermost: FunctionNode | undefined;
  for (const node of functions) {
    if (!outermost || !contains(outermost, node)) outermost = node;
    const fate = fateOf(node);
    if (fate === "rewritten") continue;
    for (const [call, suspension] of findLateCalls(node, resolve)) {
      for (const callback of functionsRunBy(call, resolve)) beyondWrapping.add(callback);
      if (losses.has(call) || !isComposable(call)) continue;
      // A name does not tell whose state a composable reads: keepctx restores only its own.
      if (fate === "exempt" || !readsContext(call)) beyondWrapping.add(outermost);
      const unreached = fate === "missed" && !canWrap ? "unlisted" : fate;
      const cause = readsComponent(call, resolve) && !readsContext(call) ? "component" : unreached;
      losses.set(call, { call, suspension, cause, mendedByWrapping: canWrap ? node : undefined });
    }
  }

  return [...losses.values()].map((loss) =>
    beyondWrapping.has(loss.mendedByWrapping!) ? { ...loss, mendedByWrapping: undefined } : loss,
  );
}
