import assert from "node:assert/strict";
import typescript from "@typescript-eslint/parser";
import { Linter } from "eslint";
import vue from "vue-eslint-parser";
import keepctx from "../../../dist/eslint.js";

const linter = new Linter({ cwd: "/" });

export const configFor = (options = {}) => [
  keepctx.configs.recommended,
  { rules: { "keepctx/no-use-after-await": ["error", options] } },
  { linterOptions: { noInlineConfig: true } },
  { files: ["**/*.ts"], languageOptions: { parser: typescript } },
  { files: ["**/*.vue"], languageOptions: { parser: vue, parserOptions: { parser: typescript } } },
];

/** The file's name chooses the parser. */
export function lint(code, options, filename = "file.js") {
  const messages = linter.verify(code, configFor(options), filename);
  const fatal = messages.find((message) => message.fatal);
  assert(!fatal, `${fatal?.message} in\n${code}`);
  return messages.filter(({ ruleId }) => ruleId);
}

/** The names of the calls that are reported. */
export const reported = (...input) => lint(...input).map(({ message }) => message.split("() ")[0]);

/** Takes the first suggestion until none is left. Each must leave fewer reports. */
export function applySuggestions(code, options, filename) {
  const messages = lint(code, options, filename);
  const fix = messages.find(({ suggestions }) => suggestions)?.suggestions[0].fix;
  if (!fix) return code;
  const fixed = code.slice(0, fix.range[0]) + fix.text + code.slice(fix.range[1]);
  assert(lint(fixed, options, filename).length < messages.length, fixed);
  return applySuggestions(fixed, options, filename);
}
