// Recognises async functions that a compiler has turned into calls of a helper. No `await` is left
// in them to rewrite.
import type { CallExpression } from "acorn";
import type { Settings } from "../options.js";
import { isFunction, unwrap, walk, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import { createResolver } from "./bindings.js";
import { findExempt, isFileExempt } from "./exemptions.js";
import { wasRewrittenBeforeLowering } from "./rewritten.js";
import { findTargets } from "./targets.js";

/** TypeScript's and esbuild's; Babel's and oxc's; SWC's; regenerator's. Bundlers add suffixes. */
const HELPER =
  /__(awaiter|async|asyncGenerator)(\b|\d)|[aA]syncToGenerator|wrapAsyncGenerator|_async_(to_)?generator|regenerator[\w().]*\.async\b/;

/** How TypeScript and esbuild call theirs, whatever a minifier has named it. */
const ARGUMENTS =
  /\((this|void 0|null),\s*((void 0|arguments),\s*void 0,\s*\(?function\b|null,\s*function\s*\*)/;

/** Code that does not match holds none. Bundlers run it on every module, so it is nearly literal. */
export const LOWERED =
  /__a(waiter|sync)|syncToGenerator|wrapAsyncGenerator|_async_|regenerator|,void 0,\(?function|,null,function\*/;

const STARTS_WITH_ARGUMENTS = new RegExp(`^${ARGUMENTS.source}`);

/** Babel and SWC leave `function load() { return _load.apply(this, arguments) }` behind. */
const FORWARDS = /^\.apply\(this,\s*arguments\)$/;

/** Whether a function that `settings` select has been lowered, and so loses context. */
export function hasLoweredTarget(code: string, parsed: Parsed, settings: Settings): boolean {
  if (isFileExempt(parsed)) return false;
  const exempt = findExempt(code, parsed);
  const resolve = createResolver(parsed);
  const roots = new Set(findTargets(code, parsed, settings).roots);
  const textOf = ({ start, end }: Node) => code.slice(start, end);

  function isHelper({ callee, end }: CallExpression): boolean {
    const name = unwrap(callee);
    const binding = resolve(name);
    if (!binding) return false;
    const origin = `${textOf(name)} ${binding.source} ${binding.takenFrom?.key}`;
    return HELPER.test(origin) || STARTS_WITH_ARGUMENTS.test(code.slice(callee.end, end));
  }

  function losesContext(argument: Node): boolean {
    const body = unwrap(argument);
    // For ES5 it is a state machine, which Babel wraps in one more call.
    if (!isFunction(body) && body.type !== "CallExpression") return false;
    const neverSuspends = isFunction(body) && body.generator && !/\byield\b/.test(textOf(body));
    return !neverSuspends && !wasRewrittenBeforeLowering(body);
  }

  function forwardedTo({ callee, end }: CallExpression): Node[] {
    const forwards =
      callee.type === "MemberExpression" && FORWARDS.test(code.slice(callee.object.end, end));
    return (forwards && resolve(callee.object)?.values) || [];
  }

  let found = false;
  function enter(node: Node) {
    if (found || exempt.has(node)) return false;
    if (node.type !== "CallExpression") return true;
    found = isHelper(node) && node.arguments.some(losesContext);
    for (const value of forwardedTo(node)) roots.add(value);
    return true;
  }
  for (const root of roots) walk(root, { enter });
  return found;
}
