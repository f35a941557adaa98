// Calls that are named like composables and need no context.
import type { CallExpression } from "acorn";
import { lastName, unwrap, type Node, type Resolve } from "../../transform/internal.js";
import { exportedName, moduleOf } from "./imports.js";
import type { Tree } from "./tree.js";

/** `useSession(event)`, `useCart(nuxtApp.$pinia)`: how those libraries do without a context. */
const INSTANCE = /^(event|nuxtApp|\$?pinia)$/;

/** Nitro's read globals. Nuxt and VueUse have composables of the same names, which do not. */
const NITRO_GLOBAL = /^use(AppConfig|Database|NitroApp|RuntimeConfig|Storage)$/;
const NITRO_MODULE = /(^|[#/])nitro(pack)?(\/|$)/;
const NITRO_WRAPPER =
  /^(define(Cached|Lazy)?EventHandler|(cachedE|e)ventHandler|defineNitroPlugin)$/;

export function needsNoContext(call: CallExpression, tree: Tree, resolve: Resolve): boolean {
  const [first] = call.arguments;
  if (first && INSTANCE.test(lastName(unwrap(first)) ?? "")) return true;

  const isInNitro = (node?: Node): boolean =>
    !!node &&
    ((node.type === "CallExpression" && NITRO_WRAPPER.test(lastName(node.callee) ?? "")) ||
      isInNitro(tree.parentOf(node)));
  return (
    NITRO_GLOBAL.test(exportedName(call.callee, resolve) ?? "") &&
    (NITRO_MODULE.test(moduleOf(call.callee, resolve) ?? "") || isInNitro(call))
  );
}
