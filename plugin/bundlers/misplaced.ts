// A bundler may take any object for a plugin that does nothing. So each plugin also answers the
// ways in which other bundlers start theirs, and says what to list in its place.
import { transformError } from "../../transform/internal.js";
import type { Warning } from "../module/transform.js";
import { toError } from "./webpack-loaders.js";
import type { WebpackCompiler } from "./webpack-types.js";
import { inVoice, speakAs, withCode, type Voice } from "../voice.js";

/** What a misplaced plugin says, and in whose name. */
export interface Complaint {
  /** From the member that the bundler needs, to what is wrong and how to mend it. */
  message(needed: string): string;
  voice: Voice;
}

interface RollupContext {
  meta?: { viteVersion?: string; rolldownVersion?: string };
  environment?: object;
  warn(warning: Warning): void;
}

const CODE = "KEEPCTX_WRONG_PLUGIN";

/** Tells a compiler of webpack or Rspack from anything else. */
export const isCompiler = (value: unknown): value is WebpackCompiler =>
  Boolean((value as Partial<WebpackCompiler> | undefined)?.hooks?.thisCompilation);

const compilerKind = (compiler: object) => ("rspack" in compiler ? "rspack" : "webpack");

function setupKind(api: object): string {
  if ("modifyRspackConfig" in api) return "rsbuild";
  return "module" in api ? "bun" : "esbuild";
}

function rollupKind({ meta, environment }: RollupContext): string {
  if (meta?.viteVersion || environment) return "vite";
  return meta?.rolldownVersion ? "rolldown" : "rollup";
}

const refuse = ({ message, voice }: Complaint, needed: string): never =>
  speakAs(voice, () => {
    throw transformError("KEEPCTX_BAD_OPTION", message(needed));
  });

const warningOf = ({ message, voice }: Complaint, needed: string): Warning =>
  inVoice({ code: CODE, message: message(needed) }, voice);

/** Out of sight, since esbuild refuses a plugin that lists a key which it does not know. */
function addHooks(plugin: object, hooks: object): void {
  for (const [name, value] of Object.entries(hooks)) {
    if (name in plugin) continue;
    Object.defineProperty(plugin, name, { value, writable: true, configurable: true });
  }
}

function warnInVite(plugin: object, complaint: Complaint): void {
  addHooks(plugin, {
    configResolved({ logger }: { logger: { warnOnce(message: string): void } }) {
      logger.warnOnce(withCode(warningOf(complaint, "vite")));
    },
  });
}

/** For Rollup, Rolldown and Vite. Only a warning, because such a build has always passed. */
export function warnInRollup(plugin: object, complaint: Complaint): void {
  warnInVite(plugin, complaint);
  addHooks(plugin, {
    // Vite 8's build would run a copy, which lacks hidden hooks, and cannot copy a function.
    applyToEnvironment: () => false,
    buildStart(this: RollupContext) {
      const needed = rollupKind(this);
      if (needed !== "vite") this.warn(warningOf(complaint, needed));
    },
  });
}

/** The same for webpack and Rspack, which take any function for a plugin. */
export function warnInCompiler(compiler: WebpackCompiler, complaint: Complaint): void {
  compiler.hooks.thisCompilation.tap(CODE, ({ warnings }) => {
    warnings.push(toError(warningOf(complaint, compilerKind(compiler))));
  });
}

/** Makes a plugin complain in every bundler that its `member` is not for. */
export function guard<Plugin extends object>(plugin: Plugin, member: string, complaint: Complaint) {
  const own = { ...plugin } as Record<"apply" | "setup", (api: object) => unknown>;
  const usesApply = ["webpack", "rspack"].includes(member);
  const usesSetup = ["esbuild", "bun", "rsbuild"].includes(member);

  function apply(api: object) {
    // Vite calls a function of this name too, to ask whether the plugin applies.
    if (!isCompiler(api)) return true;
    if (!usesApply) refuse(complaint, compilerKind(api));
    return speakAs(complaint.voice, () => own.apply(api));
  }
  function setup(api: object) {
    const needed = setupKind(api);
    if (needed !== member) refuse(complaint, needed);
    return speakAs(complaint.voice, () => own.setup(api));
  }

  Object.assign(plugin, usesApply && { apply }, usesSetup && { setup });
  addHooks(plugin, { apply, setup });
  if (usesApply || usesSetup) warnInRollup(plugin, complaint);
  // These run in Vite, but miss its pre-bundled dependencies, workers and environments.
  if (["rollup", "rolldown"].includes(member)) warnInVite([plugin].flat()[0]!, complaint);
  return plugin;
}

/** For the object that holds the members, which is no bundler's plugin. */
export function refuseEverywhere<Members extends object>(members: Members, complaint: Complaint) {
  Object.assign(members, {
    buildStart(this: RollupContext) {
      refuse(complaint, rollupKind(this));
    },
  });
  return guard(members, "", complaint);
}
