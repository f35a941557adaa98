// Decides what to rewrite. Nothing here edits the source.
import type { Settings } from "../options.js";
import { lastName, type Node } from "../parse/ast.js";
import { offsetsOf } from "../parse/offsets.js";
import type { Parsed } from "../parse/parsed.js";
import { createResolver, type Resolve } from "./bindings.js";
import { findCallees } from "./callees.js";
import { findContextCallbacks, mayHaveContextCall } from "./context-calls.js";
import { anyOf, wordsPattern } from "./filter.js";
import { createTracer } from "./tracer.js";
import { createUnreachableFinder } from "./unreachable.js";
import { argumentsOf, findWrapperUses, type WrapperUse } from "./wrappers.js";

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
  const resolve = createResolver(parsed);
  if (settings.all) {
    const wrapped = findWrappedUnderAll(code, parsed, settings, resolve);
    return { roots: [parsed.program], wrapped, flagged: [], unreachable: [] };
  }

  const { callbacks, ...targets } = findWrapped(code, parsed, settings, resolve);
  const entering = mayHaveContextCall(code, settings)
    ? findContextCallbacks(code, parsed, resolve)
    : [];
  const callees = findCallees(code, parsed, [...callbacks, ...entering], resolve);
  return { ...targets, roots: [...targets.wrapped, ...callees] };
}

function findWrappedUnderAll(code: string, parsed: Parsed, settings: Settings, resolve: Resolve) {
  // unctx's `callAsync` never clears what is restored inside it, so that one does not count here.
  const wrappers = new Set([...settings.wrappers, "withAsyncContext"]);
  const named = offsetsOf(anyOf([settings.wrapperName, wordsPattern(["withAsyncContext"])]), code);
  if (named.length === 0) return [];
  for (const start of named) parsed.demand?.({ start, end: start + 1 });
  return findWrapped(code, parsed, { ...settings, wrappers }, resolve).wrapped;
}

/** `callbacks` are the values whose callees are rewritten too. */
function findWrapped(
  code: string,
  parsed: Parsed,
  settings: Settings,
  resolve: Resolve,
): Omit<Targets, "roots"> & { callbacks: Node[] } {
  const { wrappers, asyncFunctions, objectDefinitions } = settings;
  const tracer = createTracer(resolve);
  const { roots, reach, propertiesOf } = tracer;
  const findUnreachable = createUnreachableFinder(code, settings, resolve, tracer);
  const callbacks: Node[] = [];
  const flagged: Node[] = [];
  const unreachable = new Map<Node, string>();

  const names = new Set([...wrappers, ...asyncFunctions, ...objectDefinitions.keys()]);
  for (const use of findWrapperUses(code, parsed, names, resolve)) {
    const { wrapper, direct } = use;
    const all = argumentsOf(use);
    const given = wrappers.has(wrapper) || asyncFunctions.has(wrapper) ? [...all] : [];
    // The variable may as well hold a finished result, so its arguments are only rewritten.
    if (use.isThroughVariable) {
      callbacks.push(...given);
      continue;
    }
    // Vue compiles each await of a `<script setup>` to a call of its own function of that name.
    if (settings.all && isVuesWrapper(use, resolve)) continue;
    // The context's value: functions written in it are rewritten, but its names are not followed.
    if (wrapper === "callAsync" && given.length > 1) roots.add(given.shift()!);
    const keys = objectDefinitions.get(wrapper) ?? [];
    const listed = keys.flatMap((key) => all.flatMap((argument) => propertiesOf(argument, key)));

    for (const node of [...given, ...listed]) {
      reach(node);
      // It marks one function. Following that one's calls would cost each module the fast path.
      if (wrapper !== "withAsyncContext") callbacks.push(node);
    }
    // With no function in sight, the missing flag lets `withAsyncContext` warn at run time.
    const gainsFlag = asyncFunctions.has(wrapper) && wrapper !== "callAsync";
    const last = direct?.arguments.at(-1);
    if (gainsFlag && last && !isFlag(last) && direct!.arguments.some(reach)) flagged.push(last);
    for (const node of findUnreachable(use)) unreachable.set(node, wrapper);
  }

  return {
    wrapped: [...roots],
    callbacks,
    flagged,
    unreachable: [...unreachable]
      .map(([node, wrapper]) => ({ node, wrapper }))
      .sort((a, b) => a.node.start - b.node.start),
  };
}

/** Vue renames it. Looking up every other callee would take a parse of the whole module. */
const isVuesWrapper = ({ wrapper, direct }: WrapperUse, resolve: Resolve) =>
  wrapper === "withAsyncContext" &&
  lastName(direct!.callee) !== wrapper &&
  resolve(direct!.callee)?.source === "vue";

const isFlag = (node: Node) => node.type === "Literal" && node.value === 1;
