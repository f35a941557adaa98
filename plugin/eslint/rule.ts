import { isStackOverflow } from "../../transform/internal.js";
import { findFile, isScript, linesAhead } from "./file.js";
import type { Rule, RuleContext } from "./linter.js";
import { findLosses, type Loss } from "./losses.js";
import { resolveRuleOptions, type RuleSettings } from "./options.js";
import { createWrap, WRAPPER } from "./suggestion.js";
import { copyTree } from "./tree.js";

const LOSS = "{{name}}() can run after {{suspension}}, where context is lost. Call it earlier";

const SUSPENSIONS: Record<string, string> = {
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
      missed: `${LOSS} or, if it reads a keepctx context, pass the async function to ${WRAPPER}.`,
      unlisted: `${LOSS}, or give the async function to one of the wrappers in the options.`,
      exempt: `${LOSS}, or remove the keepctx-ignore comment that keeps the transform away.`,
      setup: `${LOSS}, or set asyncFunctions: "all" in the plugin and in this rule.`,
      component: `${LOSS}: it reads Vue's current component, which the plugin does not restore.`,
      wrap: `Pass the async function to ${WRAPPER}.`,
    } satisfies Record<Loss["cause"] | "wrap", string>,
  },
  create(context: RuleContext) {
    const settings = resolveRuleOptions(context.options[0] as object | undefined);
    return {
      Program() {
        try {
          check(context, settings);
        } catch (error) {
          // Generated code that nests this deep must not end the linting of other files.
          if (!isStackOverflow(error)) throw error;
        }
      },
    };
  },
};

function check(context: RuleContext, settings: RuleSettings): void {
  const { sourceCode, physicalFilename } = context;
  if (!/\b(async|await)\b/.test(sourceCode.text)) return;
  const tree = copyTree(sourceCode);
  if (!tree) return;

  const file = findFile(context);
  const losses = findLosses(tree, settings, physicalFilename.endsWith(".vue") ? file : undefined);
  if (losses.length === 0) return;

  const locate = (offset: number) => sourceCode.getLocFromIndex(offset);
  const skipped = file && linesAhead(file);
  // Each kind of component has its own rules for what may stand in its script.
  const wrap = isScript(physicalFilename) ? createWrap(tree, settings.transform) : undefined;

  for (const { call, suspension, cause, mendedByWrapping } of losses) {
    const kind = SUSPENSIONS[suspension.type]!;
    const edits = mendedByWrapping && wrap?.(mendedByWrapping);
    context.report({
      loc: { start: locate(call.start), end: locate(call.end) },
      messageId: cause,
      data: {
        name: tree.code.slice(call.callee.start, call.callee.end).replace(/\s+/g, ""),
        suspension:
          skipped === undefined
            ? `an earlier ${kind}`
            : `the ${kind} on line ${skipped + locate(suspension.start).line}`,
      },
      suggest: edits ? [{ messageId: "wrap", fix: () => edits }] : [],
    });
  }
}
