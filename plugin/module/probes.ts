// The part of `polyfill: true` that works on a module. Like the stand-in for `node:async_hooks`, it
// applies to every file, whichever ones the transform is given.
import {
  editForPolyfill,
  isStackOverflow,
  mayNeedPolyfillEdits,
} from "../../transform/internal.js";
import { acorn } from "./acorn.js";
import { isOffLimits } from "./selection.js";

/** Answers probes for `node:async_hooks`, and gives a bundled `process.nextTick` its contexts. */
export function transformProbes(code: string, id: string) {
  if (!mayNeedPolyfillEdits(code) || isOffLimits(id)) return undefined;
  try {
    const text = editForPolyfill(code, acorn.parse(code, id, true));
    if (!text) return undefined;
    const map = text.generateMap({ source: id, includeContent: true, hires: true });
    return { code: text.toString(), map };
  } catch (error) {
    // Whether it is a script at all is for the bundler to say.
    if (error instanceof SyntaxError) return undefined;
    // A module that is too deep to judge is left as it is.
    if (error instanceof RangeError && isStackOverflow(error)) return undefined;
    throw error;
  }
}
