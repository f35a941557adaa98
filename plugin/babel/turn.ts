// When the plugin takes its turn. React Compiler, istanbul and macros do their work as Babel enters
// the program, and must see the code as it was written. Async functions are lowered as Babel reaches
// them, and must be rewritten by then. Between the two, Babel visits the program's directives.
import type { File, Node, Plugin } from "./api.js";

/** Makes sure that the program has a directive to visit. */
const MARKER = "keepctx";

/** The exception: Babel 7 and 8 lower async generators and `for await` on entering the program. */
const LOWERS_EARLY = /^(transform|proposal)-async-generator-functions$/;

const LOWERS_NO_JAVASCRIPT = /^transform-(typescript$|flow-strip-types$|react-)/;

/** A plugin calls `take` when Babel visits a directive of the program, and again in `post`. */
export interface Turn {
  take(phase: "directive" | "post"): void;
}

/** Call it in `pre`. `rewrite` runs once, and tells whether it changed the tree. */
export function awaitTurn(file: File, rewrite: () => boolean): Turn {
  // Where no plugin needs the new code, it comes last. Babel then neither indexes nor visits it,
  // which is most of the cost.
  const { plugins, presets: laterPasses } = file.opts;
  if (laterPasses.length === 0 && plugins.every(mayGoFirst)) {
    return { take: (phase) => void (phase === "post" && rewrite()) };
  }

  let waiting: (() => void)[] | undefined = [() => rewrite() && file.scope.crawl()];

  const marker = { type: "Directive", value: { type: "DirectiveLiteral", value: MARKER } };
  file.ast.program.directives = [...(file.ast.program.directives ?? []), marker];

  const wrapVisitor = file.opts.wrapPluginVisitorMethod;
  file.opts.wrapPluginVisitorMethod = (plugin, phase, method) => {
    const visit = wrapVisitor?.(plugin, phase, method) ?? method;
    if (!LOWERS_EARLY.test(plugin)) return visit;
    return (...args) => void (waiting ? waiting.push(() => visit(...args)) : visit(...args));
  };

  function take() {
    const steps = waiting;
    if (!steps) return;
    waiting = undefined;
    const { program } = file.ast;
    program.directives = program.directives.filter(({ value }: Node) => value.value !== MARKER);
    for (const step of steps) step();
  }
  return { take };
}

/** Whether a plugin can do all of its work before the rewrite. */
function mayGoFirst({ key, visitor, post }: Plugin): boolean {
  if (LOWERS_NO_JAVASCRIPT.test(key)) return true;
  if (LOWERS_EARLY.test(key) || visitor.Program?.exit) return false;
  const types = Object.keys(visitor).filter((type) => !type.startsWith("_"));
  // Another entry of keepctx.
  if (types.join() === "Directive") return true;
  // React Compiler, or a plugin that only turns syntax on.
  return !post && types.every((type) => type === "Program");
}
