// The `process` package, which bundlers give a page, runs all of its `nextTick` callbacks from one
// timer. That timer has no context, so each callback is given its own as it is queued.
// Copies of version 0.11 go by many names, minified too. All of them queue such an item:
//
//   function Item(fun, array) { this.fun = fun; this.array = array; }
//   Item.prototype.run = function () { this.fun.apply(null, this.array); };
import type { MagicString } from "magic-string";
import { lastName, mentions, walk, type Node } from "../parse/ast.js";

/** Every module that holds the queue matches. It has no lookaround: native bundlers run it too. */
export const TICK_QUEUE = /this\.fun\.apply\(null, ?this\.array\)/;

/** src/standards/host/globals.ts fills the slot. It needs no import, so the code runs anywhere. */
const CARRY = '(globalThis[Symbol.for("keepctx.tick")]||function(f){return f})';

/** Makes each item of the queue carry the context that it was made in. */
export function carryTicks(code: string, program: Node, text: MagicString): void {
  if (!TICK_QUEUE.test(code)) return;
  const hasMember = mentions(code, /this\.fun\b/);
  walk(program, {
    enter(node) {
      const callback = callbackOfItem(node);
      if (callback) text.prependRight(callback.start, `${CARRY}(`).appendLeft(callback.end, ")");
      return hasMember(node);
    },
  });
}

/** The `fun` of `this.fun = fun`, if `node` is the item's constructor. */
function callbackOfItem(node: Node): Node | undefined {
  if (node.type !== "FunctionDeclaration" && node.type !== "FunctionExpression") return undefined;
  const [first, second, ...rest] = node.body.body.flatMap((statement): Node[] => {
    if (statement.type !== "ExpressionStatement") return [statement];
    const { expression } = statement;
    return expression.type === "SequenceExpression" ? expression.expressions : [expression];
  });
  return rest.length === 0 && storedAs("array", second) ? storedAs("fun", first) : undefined;
}

/** The `value` of `this.name = value`. */
function storedAs(name: string, node: Node | undefined): Node | undefined {
  if (node?.type !== "AssignmentExpression" || node.right.type !== "Identifier") return undefined;
  const { left, right } = node;
  const isOnThis = left.type === "MemberExpression" && left.object.type === "ThisExpression";
  return isOnThis && lastName(left) === name ? right : undefined;
}
