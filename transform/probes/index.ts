// The edits that `polyfill: true` makes to code that was written for Node.
import { MagicString } from "magic-string";
import type { Parsed } from "../parse/parsed.js";
import { isFileExempt } from "../targets/exemptions.js";
import { answerProbes, PROBE } from "./answer.js";
import { carryTicks, TICK_QUEUE } from "./next-tick.js";
import { METHOD } from "./shapes.js";

/** A quick filter, for a bundler to run on every module. */
export const MENTIONS_PROCESS = new RegExp(`${METHOD}|${TICK_QUEUE.source}`);

/** Whether the module is worth parsing. */
export const mayNeedPolyfillEdits = (code: string): boolean =>
  PROBE.test(code) || TICK_QUEUE.test(code);

/** Gives the edited module, or `undefined` if it needs no edit. */
export function editForPolyfill(code: string, parsed: Parsed): MagicString | undefined {
  if (isFileExempt(parsed)) return undefined;
  const text = new MagicString(code);
  answerProbes(code, parsed, text);
  carryTicks(code, parsed.program, text);
  return text.hasChanged() ? text : undefined;
}
