// Tells which calls read a context.
import type { CallExpression } from "acorn";
import {
  createContextTest,
  lastName,
  unwrap,
  type Node,
  type Resolve,
} from "../../transform/internal.js";
import { needsNoContext } from "./contextless.js";
import { exportedName, isFromKeepctx } from "./origins.js";
import type { RuleSettings } from "./options.js";
import type { Tree } from "./tree.js";

export function createComposableTest(
  tree: Tree,
  resolve: Resolve,
  { isComposable, isAllowed }: RuleSettings,
): (call: CallExpression) => boolean {
  const isContext = createContextTest(resolve);
  const namespaces = new Set(
    tree.nodes.flatMap((node) =>
      node.type === "ImportNamespaceSpecifier" ? resolve(node.local) : [],
    ),
  );

  /** A method is `vi.useFakeTimers`, with its object. Most such methods are no composables. */
  function namesOf(callee: Node): string[] {
    const isMethod = callee.type === "MemberExpression" && !namespaces.has(resolve(callee.object));
    if (!isMethod) return [lastName(callee), exportedName(callee, resolve)].flatMap((n) => n ?? []);
    return [`${lastName(unwrap(callee.object)) ?? "this"}.${lastName(callee)}`];
  }

  /** What another module exports cannot be seen, but little else has a `use` with no argument. */
  const isReader = (object: Node, key: string | undefined) =>
    key === "tryUse" || (key === "use" && (isContext(object) || !!resolve(object)?.source));

  /** `ctx.use`, `ctx.tryUse` or `useContext(key)`. */
  function isReaderValue(node: Node): boolean {
    if (node.type === "MemberExpression") return isReader(node.object, lastName(node));
    return node.type === "CallExpression" && isFromKeepctx(node.callee, "useContext", resolve);
  }

  function isReaderVariable(node: Node): boolean {
    const { takenFrom, values = [] } = resolve(node) ?? {};
    if (takenFrom?.object) return isReader(takenFrom.object, takenFrom.key);
    return values.map(unwrap).some(isReaderValue);
  }

  return (call) => {
    const callee = unwrap(call.callee);
    const names = namesOf(callee);
    if (names.some(isAllowed) || isFromKeepctx(callee, "useContext", resolve)) return false;
    if (call.arguments.length === 0 && (isReaderValue(callee) || isReaderVariable(callee))) {
      return true;
    }
    return names.some(isComposable) && !needsNoContext(call, tree, resolve);
  };
}
