import type { CallExpression } from "acorn";
import { keyName, lastName, mentions, unwrap, walk, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import type { Resolve } from "./bindings.js";
import { wordsPattern } from "./filter.js";

export interface WrapperCall {
  call: CallExpression;
  /** The name in the options, whatever the module calls it. */
  wrapper: string;
}

/** Finds the calls of the named wrappers: direct, as a member, or under another name. */
export function findWrapperCalls(
  code: string,
  { program, demand }: Parsed,
  wrappers: Set<string>,
  resolve: Resolve,
): WrapperCall[] {
  const aliases = new Set<string>();

  function wrapperOf(callee: Node): string | undefined {
    const name = lastName(callee);
    if (name === undefined || wrappers.has(name)) return name;
    if (callee.type !== "Identifier" || !aliases.has(name)) return undefined;
    // A short alias is often also some other variable, most of all in minified code.
    const binding = resolve(callee);
    const origins = [binding?.takenFrom?.key, ...(binding?.values.map(unwrap).map(lastName) ?? [])];
    return origins.find((origin) => origin !== undefined && wrappers.has(origin));
  }

  function search(names: Iterable<string>): WrapperCall[] {
    const calls: WrapperCall[] = [];
    const hasName = mentions(code, wordsPattern(names));
    walk(program, {
      enter(node) {
        if (!hasName(node)) return false;
        const [origin, local] = renaming(node);
        if (wrappers.has(origin!) && local?.type === "Identifier" && !wrappers.has(local.name)) {
          aliases.add(local.name);
        }
        const wrapper = node.type === "CallExpression" && wrapperOf(unwrap(node.callee));
        if (!wrapper) return;
        for (const argument of node.arguments) demand?.(argument);
        calls.push({ call: node, wrapper });
      },
    });
    return calls;
  }

  const calls = search(wrappers);
  if (aliases.size === 0) return calls;
  demand?.(program);
  return search([...wrappers, ...aliases]);
}

/** `import { origin as local }`, `{ origin: local } = …` or `local = ctx.origin`. */
function renaming(node: Node): [origin?: string, local?: Node] {
  if (node.type === "ImportSpecifier") return [keyName(node.imported), node.local];
  if (node.type === "Property") return [keyName(node.key, node.computed), node.value];
  if (node.type === "AssignmentExpression") return [lastName(unwrap(node.right)), node.left];
  if (node.type === "VariableDeclarator" && node.init)
    return [lastName(unwrap(node.init)), node.id];
  return [];
}
