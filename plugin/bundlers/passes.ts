// The plugin's two turns at a module. A compiler may lower `async` and drop comments, so the early
// pass goes ahead of it. The late pass takes what only a compiler can read, and all the rest.
import type { UnpluginBuildContext, UnpluginOptions } from "unplugin";
import {
  ASYNC_FUNCTION,
  EXEMPTION_MARK,
  isFunction,
  isRewritten,
  walk,
} from "../../transform/internal.js";
import { acorn } from "../module/acorn.js";
import { isDependency, isVirtual, kindOf, SCRIPT_EXTENSION } from "../module/files.js";
import { createModuleTransform, type Host, type Warning } from "../module/transform.js";
import type { PluginOptions } from "../options.js";
import { findPackage } from "../packages.js";
import { hookPlugin, type Hook } from "./transform-plugin.js";
import { speakerOf } from "../voice.js";

/** What stands between a script's source and the late pass. */
export type Compiler =
  /** Nothing that lowers. To wait for it is cheaper, since it leaves plain JavaScript. */
  | "harmless"
  | "may lower"
  /** It checks types, reads the file itself or ignores source maps, so nothing may go ahead. */
  | "needs source"
  /** It has run before any hook can. */
  | "has run";

export interface Pipeline {
  compilerOf(id: string, context: UnpluginBuildContext): Compiler;
  /** Tells of a module that is not for this plugin in this bundler, whatever its name. */
  skips?(id: string, context: UnpluginBuildContext): boolean;
}

/** What the early pass learnt of a module. */
interface Sighting {
  isMarked: boolean;
  /** What came of it, if the early pass did the work. */
  outcome?: { code: string; isChanged: boolean; messages: Set<string> };
}

export function createPasses(
  options: PluginOptions,
  host: Host,
  { compilerOf, skips }: Pipeline,
): Record<"early" | "between" | "late", UnpluginOptions> {
  const sightings = new Map<string, Sighting>();
  const isComponent = (id: string) => kindOf(id) !== "script";
  const transformSource = createModuleTransform(options, host, isComponent);
  const mayHaveLostMarks = (id: string) => isComponent(id) || (sightings.get(id)?.isMarked ?? true);
  const transformCompiled = createModuleTransform(options, host, mayHaveLostMarks);

  let hasReactCompiler: boolean | undefined;

  const early: Hook = (context, code, id, warn, parseJs) => {
    sightings.delete(id);
    // A component's block is a script too, once it has a module of its own.
    const isScript = !isVirtual(id) && (!isComponent(id) || SCRIPT_EXTENSION.test(id));
    if (!isScript || skips?.(id, context)) return undefined;
    const compiler = compilerOf(id, context);
    if (compiler === "has run") return undefined;
    const isMarked = code.includes(EXEMPTION_MARK);
    sightings.set(id, { isMarked });
    if (compiler === "needs source" || (compiler === "harmless" && !isMarked)) return undefined;
    return goAhead(context, code, id, warn, parseJs);
  };

  /** For a plugin that was taken for harmless, and turns out to lower. */
  const between: Hook = (context, code, id, ...rest) => {
    const waits = compilerOf(id, context) === "harmless" && !sightings.get(id)?.isMarked;
    return waits && !skips?.(id, context) ? goAhead(context, code, id, ...rest) : undefined;
  };

  const goAhead: Hook = (_context, code, id, warn, parseJs) => {
    // React Compiler passes over a component that holds a `finally`, as a rewritten function does.
    hasReactCompiler ??= Boolean(findPackage("babel-plugin-react-compiler", host.root));
    if (hasReactCompiler && !isDependency(id)) return undefined;

    const messages = new Set<string>();
    const warnAndNote = (warning: Warning) => {
      messages.add(warning.message);
      warn(warning);
    };
    try {
      const result = transformSource(code, id, warnAndNote, parseJs);
      const outcome = { code: result?.code ?? code, isChanged: Boolean(result), messages };
      sightings.set(id, { isMarked: code.includes(EXEMPTION_MARK), outcome });
      return result;
    } catch (error) {
      // It may be syntax that only the compiler knows. If not, the late pass reports it.
      if (error instanceof SyntaxError) return undefined;
      throw error;
    }
  };

  const late: Hook = (context, code, id, warn, parseJs) => {
    if (skips?.(id, context)) return undefined;
    const { isMarked, outcome } = sightings.get(id) ?? {};
    if (code === outcome?.code) return undefined;
    // Another plugin may have added functions. But with the comments gone, none is known as exempt.
    if (outcome && isMarked && !(outcome.isChanged && isUndone(code, id))) return undefined;
    const warnOfMore = (warning: Warning) => {
      if (!outcome?.messages.has(warning.message)) warn(warning);
    };
    return transformCompiled(code, id, warnOfMore, parseJs);
  };

  return {
    early: {
      ...hookPlugin(options, host, early, false),
      name: `${speakerOf(options)}:early`,
      enforce: "pre",
    },
    between: hookPlugin(options, host, between, false),
    late: hookPlugin(options, host, late),
  };
}

/** A compiler may read the file itself, and drop what it was given. */
function isUndone(code: string, id: string): boolean {
  if (!ASYNC_FUNCTION.test(code)) return false;
  let isKept = false;
  walk(acorn.parse(code, id).program, {
    enter: (node) => !(isKept ||= isFunction(node) && isRewritten(code, node)),
  });
  return !isKept;
}
