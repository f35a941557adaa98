// Tells which calls read a context.
import type { CallExpression } from "acorn";
import {
  createContextTest,
  lastName,
  unwrap,
  type Binding,
  type Node,
  type Resolve,
} from "../../transform/internal.js";
import { needsNoContext } from "./contextless.js";
import { exportedName, isFromKeepctx } from "./imports.js";
import type { RuleSettings } from "./options.js";
import type { Tree } from "./tree.js";

type CallTest = (call: CallExpression) => boolean;

interface ComposableTests {
  /** The call is to be reported where context is lost. */
  isComposable: CallTest;
  /** The call is a context's own `use` or `tryUse`, whatever it is named. */
  readsContext: CallTest;
}

export function createComposableTests(
  tree: Tree,
  resolve: Resolve,
  settings: RuleSettings,
): ComposableTests {
  const isContext = createContextTest(resolve);
  const namespaces = new Set(
    tree.nodes.flatMap((node) =>
      node.type === "ImportNamespaceSpecifier" ? resolve(node.local) : [],
    ),
  );

  /** A method is named with its object, as in `vi.useFakeTimers`. Most are no composables. */
  function namesOf(callee: Node): { names: string[]; object?: string } {
    if (callee.type !== "MemberExpression" || namespaces.has(resolve(callee.object))) {
      return { names: [lastName(callee), exportedName(callee, resolve)].flatMap((n) => n ?? []) };
    }
    const object = lastName(unwrap(callee.object)) ?? "this";
    return { names: [`${object}.${lastName(callee)}`], object };
  }

  /** What another module exports cannot be seen, but little else has a `use` with no argument. */
  const isReader = (object: Node, key: string | undefined) =>
    key === "tryUse" || (key === "use" && (isContext(object) || !!resolve(object)?.source));

  /** `ctx.use`, `ctx.tryUse` or `useContext(key)`. */
  function isReaderValue(node: Node): boolean {
    if (node.type === "MemberExpression") return isReader(node.object, lastName(node));
    return node.type === "CallExpression" && isFromKeepctx(node.callee, "useContext", resolve);
  }

  const holdsReader = once(({ takenFrom, values }) =>
    takenFrom?.object
      ? isReader(takenFrom.object, takenFrom.key)
      : values.map(unwrap).some(isReaderValue),
  );
  const holdsBound = once(({ values }) =>
    values.some(
      (value) => value.type === "CallExpression" && isFromKeepctx(value.callee, "bind", resolve),
    ),
  );

  const readsContext: CallTest = ({ callee, arguments: { length } }) =>
    length === 0 && (isReaderValue(unwrap(callee)) || holdsReader(resolve(callee)));

  const isComposable: CallTest = (call) => {
    const callee = unwrap(call.callee);
    const { names, object } = namesOf(callee);
    const isAllowed = settings.allow.some((test) => names.some(test));
    if (isAllowed || isFromKeepctx(callee, "useContext", resolve)) return false;
    if (readsContext(call)) return true;
    // What matches `useCart` alone says nothing of `useCart.getState`.
    const isNamed = settings.composables.some(
      (test) => names.some(test) && (object === undefined || !test(object)),
    );
    return isNamed && !holdsBound(resolve(callee)) && !needsNoContext(call, tree, resolve);
  };

  return { isComposable, readsContext };
}

/** A variable may have as many values as it has calls, so each is judged once. */
function once(test: (binding: Binding) => boolean): (binding?: Binding) => boolean {
  const verdicts = new Map<Binding, boolean>();
  return (binding) => {
    if (!binding) return false;
    if (!verdicts.has(binding)) verdicts.set(binding, test(binding));
    return verdicts.get(binding)!;
  };
}
