// The lint rule as a library's users get it: it knows what that library's plugins rewrite.
import type { Rule, RuleContext } from "./eslint/linter.js";
import { isSelected } from "./module/selection.js";
import { transformerOptions, type PluginOptions } from "./options.js";
import { speakAs } from "./voice.js";

type Context = RuleContext & { cwd: string };
type Report = RuleContext["report"];

const UNSELECTED =
  "{{name}}() can run after {{suspension}}, where context is lost. Call it earlier, or change " +
  "include or exclude so that the plugin rewrites this file.";

/** @param resolve Adds the library's own options to its user's. */
export function adaptRule(rule: Rule, resolve: (given: object) => PluginOptions): Rule {
  function create(context: Context) {
    const { composables, allow, ...given } = (context.options[0] ?? {}) as Record<string, unknown>;
    const options = resolve(given);
    const isRewritten = isSelected(context.physicalFilename, options, context.cwd);
    const rewrites = isRewritten ? transformerOptions(options) : { asyncFunctions: [] };

    function adviceFor(cause: string): string {
      if (!isRewritten && cause !== "component") return "unselected";
      return cause === "missed" ? "unlisted" : cause;
    }
    // The usual advice and suggestion are a wrapper from keepctx, which these users cannot import.
    const report: Report = (problem) =>
      context.report({ ...problem, messageId: adviceFor(problem.messageId), suggest: [] });

    const adapted = Object.create(context, {
      options: { value: [{ ...rewrites, composables, allow }] },
      report: { value: report },
    });
    return speakAs(options, () => rule.create(adapted));
  }

  const messages = { ...rule.meta.messages, unselected: UNSELECTED };
  return { meta: { ...rule.meta, hasSuggestions: false, messages }, create };
}
