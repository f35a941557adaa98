// Tells which functions a call runs in the context of the place where it stands. Any other
// callback has a context that this place does not decide: `ctx.call`'s, a listener's, a timer's.
import type { CallExpression, NewExpression } from "acorn";
import {
  isFunction,
  lastName,
  unwrap,
  type FunctionNode,
  type Node,
  type Resolve,
} from "../../transform/internal.js";
import { exportedName, isFromKeepctx } from "./imports.js";

/** The standard methods that call an argument before they return. */
const CALLS_AT_ONCE =
  /^(forEach|map|flatMap|filter|find(Last)?(Index)?|some|every|reduce(Right)?|sort|toSorted|from|groupBy|replace(All)?)$/;

export function functionsRunBy(
  call: CallExpression | NewExpression,
  resolve: Resolve,
): FunctionNode[] {
  const callee = unwrap(call.callee);
  const method = callee.type === "MemberExpression" ? (lastName(callee) ?? "") : "";
  const runsArguments =
    call.type === "NewExpression"
      ? lastName(callee) === "Promise"
      : CALLS_AT_ONCE.test(method) ||
        isFromKeepctx(callee, "bind", resolve) ||
        isFromKeepctx(callee, "executeAsync", resolve);
  const called =
    callee.type === "MemberExpression" && /^(call|apply)$/.test(method) ? callee.object : callee;

  return [called, ...(runsArguments ? call.arguments : [])].flatMap((reference) => {
    const values = resolve(unwrap(reference))?.values;
    const value = withoutMark(values?.length === 1 ? values[0]! : reference, resolve);
    // A generator's body waits for `next`.
    return isFunction(value) && !value.generator ? [value] : [];
  });
}

function withoutMark(reference: Node, resolve: Resolve): Node {
  const node = unwrap(reference);
  const isMark =
    node.type === "CallExpression" && exportedName(node.callee, resolve) === "withAsyncContext";
  return isMark && node.arguments[0] ? unwrap(node.arguments[0]) : node;
}
