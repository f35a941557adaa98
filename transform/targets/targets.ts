// Decides what to rewrite. Nothing here edits the source.
import type { CallExpression, ClassBody } from "acorn";
import { isFunction, keyName, unwrap, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import { createResolver, isStatic, type Binding, type Resolve } from "./bindings.js";
import type { Settings } from "../options.js";
import { offsetsOf } from "../parse/offsets.js";
import { wordsPattern } from "./filter.js";
import { createContextTest } from "./receivers.js";
import { findWrapperCalls } from "./wrappers.js";

export interface Targets {
  /** Every async function in these is rewritten. One may lie inside another. */
  roots: Node[];
  /** The roots that a wrapper selected. Their functions also keep the contexts of a real unctx. */
  wrapped: Node[];
  /** The last arguments of the calls that gain the argument `1`. */
  flagged: Node[];
  /** What a wrapper was given in place of a function written in this module. */
  unreachable: { node: Node; wrapper: string }[];
}

export function findTargets(code: string, parsed: Parsed, settings: Settings): Targets {
  if (!settings.all) return findWrapped(code, parsed, settings);

  // unctx's `callAsync` never clears what is restored inside it, so that one does not count here.
  const wrappers = new Set([...settings.wrappers, "withAsyncContext"]);
  const named = offsetsOf(wordsPattern([...wrappers, ...settings.objectDefinitions.keys()]), code);
  for (const start of named) parsed.demand?.({ start, end: start + 1 });
  const wrapped =
    named.length > 0 ? findWrapped(code, parsed, { ...settings, wrappers }).roots : [];
  return { roots: [parsed.program], wrapped, flagged: [], unreachable: [] };
}

function findWrapped(code: string, parsed: Parsed, settings: Settings): Targets {
  const { wrappers, asyncFunctions, objectDefinitions } = settings;
  const resolve = createResolver(parsed);
  const { roots, reach, propertiesOf } = createTracer(resolve);
  const isContext = createContextTest(resolve);
  const flagged: Node[] = [];
  const unreachable: Targets["unreachable"] = [];

  function reachArguments(call: CallExpression, wrapper: string) {
    const all = call.arguments;
    const last = all.at(-1);
    if (!last) return;
    const takesValueFirst = wrapper === "callAsync" && all.length > 1;
    if (takesValueFirst) roots.add(all[0]!);
    const reached = all.slice(takesValueFirst ? 1 : 0).map(reach);
    // With no function in sight, the call may be some other method of that name. If it is ours,
    // the missing flag lets `withAsyncContext` warn at run time.
    if (!reached.includes(true)) {
      const isOurs = wrapper !== "callAsync" || (all.length === 2 && isContext(call.callee));
      // One that gains no argument may take options after its function.
      const node = (asyncFunctions.has(wrapper) ? [last] : all).findLast(isReference);
      if (isOurs && node) unreachable.push({ node, wrapper });
    } else if (asyncFunctions.has(wrapper) && wrapper !== "callAsync" && !isFlag(last)) {
      flagged.push(last);
    }
  }

  const names = new Set([...wrappers, ...asyncFunctions, ...objectDefinitions.keys()]);
  for (const { call, wrapper } of findWrapperCalls(code, parsed, names, resolve)) {
    if (wrappers.has(wrapper) || asyncFunctions.has(wrapper)) reachArguments(call, wrapper);
    for (const key of objectDefinitions.get(wrapper) ?? []) {
      for (const node of call.arguments.flatMap((argument) => propertiesOf(argument, key))) {
        if (!reach(node) && isReference(node)) unreachable.push({ node, wrapper });
      }
    }
  }
  return { roots: [...roots], wrapped: [...roots], flagged, unreachable };
}

const isFlag = (node: Node) => node.type === "Literal" && node.value === 1;

function isReference(node: Node): boolean {
  const value = unwrap(node);
  if (value.type === "Identifier") return value.name !== "undefined";
  return value.type === "MemberExpression" || value.type === "CallExpression";
}

/** The methods and the fields' values under `key`. An accessor's function is not its value. */
function membersOf({ body }: ClassBody, key: string, onClass: boolean): Node[] {
  return body.flatMap((member) => {
    const isMethod = member.type === "MethodDefinition" && member.kind === "method";
    if (!isMethod && member.type !== "PropertyDefinition") return [];
    const matches = isStatic(member) === onClass && keyName(member.key, member.computed) === key;
    return matches && member.value ? [member.value] : [];
  });
}

/** Follows names to what they stand for, without leaving the module. */
function createTracer(resolve: Resolve) {
  const roots = new Set<Node>();
  const verdicts = new Map<Node | Binding, boolean>();

  /** Makes a root of `node` and of what it passes by name. Tells whether that holds a function. */
  function reach(node: Node): boolean {
    if (!verdicts.has(node)) {
      roots.add(node);
      verdicts.set(node, false);
      const value = unwrap(node);
      // A name's many uses share one verdict, or each would visit all that is assigned to it.
      const binding = resolve(value);
      const known = binding && verdicts.get(binding);
      const verdict = known ?? (isFunction(value) || sourcesOf(value).map(reach).includes(true));
      verdicts.set(node, verdict).set(binding ?? node, verdict);
    }
    return verdicts.get(node)!;
  }

  /** The expressions that the value of `node` comes from, or is made of. */
  function sourcesOf(node: Node): Node[] {
    switch (node.type) {
      case "ArrayExpression":
        return node.elements.filter((element) => element !== null);
      case "ObjectExpression":
        return node.properties.map((part) => (part.type === "Property" ? part.value : part));
      case "CallExpression": {
        const callee = unwrap(node.callee);
        const isBind = callee.type === "MemberExpression" && keyName(callee.property) === "bind";
        return isBind ? [callee.object] : [callee, ...node.arguments];
      }
      default:
        return alternativesOf(node, new Set());
    }
  }

  /** The expressions that `node` may simply be. `seen` ends the cycles among variables. */
  function alternativesOf(node: Node, seen: Set<Node>): Node[] {
    switch (node.type) {
      case "Identifier": {
        const { values, takenFrom } = resolve(node)!;
        if (!takenFrom?.object) return values;
        return [...values, ...propertiesOf(takenFrom.object, takenFrom.key, seen)];
      }
      case "MemberExpression":
        return propertiesOf(node.object, keyName(node.property, node.computed), seen);
      case "ConditionalExpression":
        return [node.consequent, node.alternate];
      case "LogicalExpression":
        return [node.left, node.right];
      case "SpreadElement":
        return [node.argument];
      default:
        return [];
    }
  }

  /** The values written under `key` in the objects and classes that `node` may be. */
  function propertiesOf(node: Node, key: string | undefined, seen = new Set<Node>()): Node[] {
    if (key === undefined || seen.has(node)) return [];
    seen.add(node);
    const value = unwrap(node);
    const within = (part: Node) => propertiesOf(part, key, seen);
    switch (value.type) {
      case "ObjectExpression":
        return value.properties.flatMap((part) => {
          if (part.type === "SpreadElement") return within(part);
          return keyName(part.key, part.computed) === key ? [part.value] : [];
        });
      case "ClassDeclaration":
      case "ClassExpression":
        return membersOf(value.body, key, true);
      case "ClassBody":
        return membersOf(value, key, false);
      default: {
        const binding = resolve(value);
        const assigned = binding?.members?.get(key)?.values ?? [];
        // Not among the alternatives, or `wrap(make(this))` would rewrite a whole class.
        const sources =
          value.type === "ThisExpression" ? binding!.values : alternativesOf(value, seen);
        return [...assigned, ...sources.flatMap(within)];
      }
    }
  }

  return { roots, reach, propertiesOf };
}
