// Tells where a name comes from.
import { lastName, unwrap, type Node, type Resolve } from "../../transform/internal.js";

export const isKeepctx = (specifier: unknown): boolean =>
  specifier === "keepctx" || specifier === "unctx";

/** `a` for `a`, for `x.a`, and for the `b` of `import { a as b }`. */
export function exportedName(reference: Node, resolve: Resolve): string | undefined {
  const node = unwrap(reference);
  return resolve(node)?.takenFrom?.key ?? lastName(node);
}

/** The specifier of the module that a name is imported or required from. */
export function moduleOf(reference: Node, resolve: Resolve): string | undefined {
  const node = unwrap(reference);
  const binding = resolve(node.type === "MemberExpression" ? node.object : node);
  const value = binding?.takenFrom?.object ?? binding?.values[0];
  if (value?.type !== "CallExpression" || lastName(value.callee) !== "require") {
    return binding?.source;
  }
  const [specifier] = value.arguments;
  return specifier?.type === "Literal" ? String(specifier.value) : undefined;
}

export const isFromKeepctx = (reference: Node, name: string, resolve: Resolve): boolean =>
  exportedName(reference, resolve) === name && isKeepctx(moduleOf(reference, resolve));
