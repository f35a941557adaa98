// When the plugin takes its turn. React Compiler, istanbul and macros do their work as Babel enters
// the program, and must see the code as it was written. Async functions are lowered as Babel reaches
// them, and must be rewritten by then. Between the two, Babel visits the program's directives.
import type { File, Node } from "./api.js";

/** Makes sure that the program has a directive to visit. */
const MARKER = "keepctx";

/** The exception: Babel 7 and 8 lower async generators and `for await` on entering the program. */
const LOWERS_EARLY = /^(transform|proposal)-async-generator-functions$/;

/**
 * Call it in `pre`, and call what it returns from a visitor of directives. That runs `work` once,
 * and then the lowering that had to wait for it.
 */
export function awaitTurn(file: File, work: () => void): () => void {
  let waiting: (() => void)[] | undefined = [work];

  const marker = { type: "Directive", value: { type: "DirectiveLiteral", value: MARKER } };
  file.ast.program.directives = [...(file.ast.program.directives ?? []), marker];

  const wrapVisitor = file.opts.wrapPluginVisitorMethod;
  file.opts.wrapPluginVisitorMethod = (plugin, phase, method) => {
    const visit = wrapVisitor?.(plugin, phase, method) ?? method;
    if (!LOWERS_EARLY.test(plugin)) return visit;
    return (...args) => void (waiting ? waiting.push(() => visit(...args)) : visit(...args));
  };

  return () => {
    if (!waiting) return;
    const steps = waiting;
    waiting = undefined;
    const { program } = file.ast;
    program.directives = program.directives.filter(({ value }: Node) => value.value !== MARKER);
    for (const step of steps) step();
  };
}
