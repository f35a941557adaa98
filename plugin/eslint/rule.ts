import {
  ASYNC_FUNCTION,
  createResolver,
  isFunction,
  type FunctionNode,
  type Node,
} from "../../transform/internal.js";
import { createComposableTest } from "./composables.js";
import { findLateCalls } from "./flow.js";
import { importWrapper, WRAPPER } from "./import.js";
import type { Rule, RuleContext } from "./linter.js";
import { resolveRuleOptions, type RuleSettings } from "./options.js";
import { createFateOf } from "./rewrites.js";
import { copyTree } from "./tree.js";
import { wrapFunction } from "./wrap.js";

const LOSS = "{{name}}() can run after the {{suspension}} on line {{line}}, where context is lost.";

const SUSPENSIONS: Partial<Record<Node["type"], string>> = {
  AwaitExpression: "await",
  ForOfStatement: "for await",
  ReturnStatement: "return",
  VariableDeclaration: "disposal of the await using",
  YieldExpression: "yield",
};

export const noUseAfterAwait: Rule = {
  meta: {
    type: "problem",
    docs: { description: "Disallow a composable after an await that loses its context" },
    hasSuggestions: true,
    // `resolveRuleOptions` checks the rest, with the transform's own messages.
    schema: [{ type: "object" }],
    messages: {
      missed: `${LOSS} Call it earlier, or wrap the async function in ${WRAPPER}.`,
      unlisted: `${LOSS} Call it earlier, or give the async function to one of the wrappers in the options.`,
      exempt: `${LOSS} Call it earlier, or remove the keepctx-ignore comment that keeps the transform away.`,
      wrap: `Wrap the async function in ${WRAPPER}.`,
    },
  },
  create(context: RuleContext) {
    const settings = resolveRuleOptions(context.options[0] as object | undefined);
    return { Program: () => check(context, settings) };
  },
};

function check(context: RuleContext, settings: RuleSettings): void {
  const { sourceCode, filename } = context;
  if (!ASYNC_FUNCTION.test(sourceCode.text)) return;

  const tree = copyTree(sourceCode);
  const resolve = createResolver(tree);
  const fateOf = createFateOf(tree, settings.transform);
  const isComposable = createComposableTest(tree, resolve, settings);
  const { wrappers, asyncFunctions } = settings.transform;
  const isListed = wrappers.has(WRAPPER) || asyncFunctions.has(WRAPPER);
  const locate = (offset: number) => sourceCode.getLocFromIndex(offset);

  function suggestWrap(node: FunctionNode) {
    const { name, edits } = importWrapper(tree, resolve, filename);
    const wrap = wrapFunction(tree, node, name);
    return wrap ? [{ messageId: "wrap", fix: () => [...edits, ...wrap] }] : [];
  }

  // Outer functions come first, since wrapping one also rewrites those inside it.
  const reported = new Set<Node>();
  for (const node of tree.nodes.filter(isFunction).filter(({ async }) => async)) {
    const fate = fateOf(node);
    if (fate === "rewritten") continue;
    const messageId = fate === "missed" && !isListed ? "unlisted" : fate;
    let suggest: ReturnType<typeof suggestWrap> | undefined;

    for (const [call, suspension] of findLateCalls(node, resolve)) {
      if (reported.has(call) || !isComposable(call)) continue;
      reported.add(call);
      context.report({
        loc: { start: locate(call.start), end: locate(call.end) },
        messageId,
        data: {
          name: tree.code.slice(call.callee.start, call.callee.end).replace(/\s+/g, ""),
          suspension: SUSPENSIONS[suspension.type]!,
          line: String(locate(suspension.start).line),
        },
        suggest: (suggest ??= messageId === "missed" ? suggestWrap(node) : []),
      });
    }
  }
}
