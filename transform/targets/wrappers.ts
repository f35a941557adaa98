// Finds where a module uses the wrappers.
import type { CallExpression, NewExpression, VariableDeclarator } from "acorn";
import { keyName, lastName, mentions, unwrap, walk, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import type { Resolve } from "./bindings.js";
import { ASYNC_WORD, wordsPattern } from "./filter.js";

export interface WrapperUse {
  /** The name in the options, whatever the module calls it. */
  wrapper: string;
  /** More than one for `wrap(a)(b)` and `wrap(a).handler(b)`. */
  calls: (CallExpression | NewExpression)[];
  /** The first of them, if it is `wrap(…)` itself, and not `wrap.member(…)` or `new wrap(…)`. */
  direct?: CallExpression;
  /** True for the `b.handler(…)` that follows `const b = wrap(…)`. */
  isThroughVariable?: boolean;
}

/** keepctx's own functions, whose results and members take no further handlers. */
const OWN_WRAPPERS = new Set(["withAsyncContext", "callAsync", "run", "call"]);

/** What a promise's method is given runs outside the wrapper. */
const ENDS_CHAIN = /^(then|catch|finally)$/;

/** A wrapper is known by its name, also as a member, or under another name. */
export function findWrapperUses(
  code: string,
  { program, demand }: Parsed,
  wrappers: Set<string>,
  resolve: Resolve,
): WrapperUse[] {
  const aliases = new Set<string>();
  /** The variables that hold a chain which has been given no async function yet, with its wrapper. */
  const builders = new Map<string, string>();

  function wrapperOf(callee: Node): string | undefined {
    const name = lastName(callee);
    if (name === undefined || wrappers.has(name)) return name;
    if (callee.type !== "Identifier" || !aliases.has(name)) return undefined;
    // A short alias is often also some other variable, most of all in minified code.
    const binding = resolve(callee);
    const formerNames = [
      binding?.takenFrom?.key,
      ...(binding?.values.map(unwrap).map(lastName) ?? []),
    ];
    return formerNames.find((former) => former !== undefined && wrappers.has(former));
  }

  function search(hasName: (node: Node) => boolean): WrapperUse[] {
    const uses: WrapperUse[] = [];
    /** The use that each link of a chain belongs to. */
    const chains = new Map<Node, WrapperUse>();

    function resumeChain(head: Node): WrapperUse | undefined {
      const wrapper = head.type === "Identifier" ? builders.get(head.name) : undefined;
      return wrapper === undefined ? undefined : { wrapper, calls: [], isThroughVariable: true };
    }

    function noteBuilder({ id, init }: VariableDeclarator) {
      const use = init && chains.get(unwrap(init));
      if (use && id.type === "Identifier" && !ASYNC_WORD.test(code.slice(init.start, init.end))) {
        builders.set(id.name, use.wrapper);
      }
    }

    function addLink(link: Node, head: Node) {
      const wrapper = wrapperOf(head);
      const direct = link.type === "CallExpression" ? link : undefined;
      const starts = wrapper !== undefined && (direct || !OWN_WRAPPERS.has(wrapper));
      const use: WrapperUse | undefined = starts
        ? { wrapper, calls: [], direct }
        : (chains.get(head) ?? resumeChain(head));
      if (!use || ENDS_CHAIN.test(lastName(link) ?? "")) return;
      if (!OWN_WRAPPERS.has(use.wrapper)) chains.set(link, use);
      if (!("arguments" in link)) return;
      for (const argument of link.arguments) demand?.(argument);
      if (use.calls.length === 0) uses.push(use);
      use.calls.push(link);
    }

    walk(program, {
      enter(node) {
        if (!hasName(node)) return false;
        const [name, local] = renaming(node);
        if (wrappers.has(name!) && local?.type === "Identifier" && !wrappers.has(local.name)) {
          aliases.add(local.name);
        }
      },
      leave(node) {
        if ("callee" in node) addLink(node, unwrap(node.callee));
        else if (node.type === "MemberExpression") addLink(node, unwrap(node.object));
        else if (node.type === "VariableDeclarator") noteBuilder(node);
      },
    });
    return uses;
  }

  const uses = search(mentions(code, wordsPattern(wrappers)));
  if (aliases.size === 0 && builders.size === 0) return uses;
  demand?.(program);
  return search(() => true);
}

/** `import { name as local }`, `{ name: local } = …` or `local = ctx.name`. */
function renaming(node: Node): [name?: string, local?: Node] {
  if (node.type === "ImportSpecifier") return [keyName(node.imported), node.local];
  if (node.type === "Property") return [keyName(node.key, node.computed), node.value];
  if (node.type === "AssignmentExpression") return [lastName(unwrap(node.right)), node.left];
  if (node.type === "VariableDeclarator" && node.init)
    return [lastName(unwrap(node.init)), node.id];
  return [];
}

export const argumentsOf = ({ calls }: WrapperUse): Node[] =>
  calls.flatMap((call) => call.arguments);
