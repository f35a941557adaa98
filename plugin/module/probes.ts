// The part of `polyfill: true` that works on a module. Like the stand-in for `node:async_hooks`, it
// applies to every file, whichever ones the transform is given.
import { answerProbes, PROBE } from "../../transform/internal.js";
import { acorn } from "./acorn.js";
import { isOffLimits } from "./selection.js";

export function transformProbes(code: string, id: string) {
  if (!PROBE.test(code) || isOffLimits(id)) return undefined;
  try {
    const text = answerProbes(code, acorn.parse(code, id, true));
    if (!text) return undefined;
    const map = text.generateMap({ source: id, includeContent: true, hires: true });
    return { code: text.toString(), map };
  } catch (error) {
    // Whether it is a script at all is for the bundler to say.
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
