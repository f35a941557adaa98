import type { Program } from "acorn";
import { createRollupPlugin, type UnpluginBuildContext, type UnpluginOptions } from "unplugin";
import { LOWERED, resolveOptions, type ParseJs } from "../../transform/internal.js";
import { NOT_SCRIPTS } from "../module/files.js";
import { isSelected } from "../module/selection.js";
import { isDue } from "../module/peers.js";
import { transformerOptions, type PluginOptions } from "../options.js";
import {
  createModuleTransform,
  type Host,
  type TransformModule,
  type Warning,
} from "../module/transform.js";
import { checkedInclude, takeIdlePatterns } from "./hook-filters.js";
import { LIBRARY } from "../voice.js";

/** unctx's name, which other plugins look for. */
export const PLUGIN_NAME = "unctx:transform";

export type Hook = (
  context: UnpluginBuildContext,
  ...args: Parameters<TransformModule>
) => ReturnType<TransformModule>;

/** Rolldown says what it takes a module for, and Rollup how it was imported. */
interface HookOptions {
  moduleType?: string;
  attributes?: { type?: string };
}

const isScript = ({ moduleType = "js", attributes }: HookOptions) =>
  /^[jt]sx?$/.test(moduleType) && !attributes?.type;

/** The part of the plugin that is the same in every bundler. */
export function hookPlugin(
  options: PluginOptions,
  host: Host,
  hook: Hook,
  seeksLowered = true,
): UnpluginOptions {
  const { all, candidate } = resolveOptions(transformerOptions(options));
  // A wrapper's name outlasts lowering, and `async` does not.
  const code =
    all && seeksLowered ? new RegExp(`${candidate.source}|${LOWERED.source}`) : candidate;
  const { filter, idle } = takeIdlePatterns(options.transformFilter);
  return {
    name: options[LIBRARY] ?? PLUGIN_NAME,
    enforce: "post",
    transformInclude: checkedInclude(options.transformInclude),
    transform: {
      filter: filter ?? { code, id: { exclude: NOT_SCRIPTS } },
      handler(code, id, hookOptions: HookOptions = {}) {
        if (!isScript(hookOptions)) return undefined;
        const warn = (warning: Warning) => {
          const isBrowser = host.isBrowser?.(this, hookOptions);
          if (host.peers && !isDue(warning, host.peers, host, isBrowser)) return;
          this.warn({ code: warning.code, message: warning.message });
        };
        if (idle && !isSelected(id, { include: idle }, host.root, warn, "transformFilter")) {
          return undefined;
        }
        return hook(this, code, id, warn, nativeParser(this));
      },
    },
  };
}

/** For a build that gives the plugin one turn at a module. */
export function transformPlugin(options: PluginOptions, host: Host, followsCompilers = false) {
  const transform = createModuleTransform(options, host, () => followsCompilers);
  return hookPlugin(options, host, (_context, ...args) => transform(...args));
}

interface ParsingContext {
  meta?: { rolldownVersion?: string };
  parse(code: string, options: object): unknown;
}

/** Rolldown's needs no warming up, which is most of what acorn costs. Rollup's drops parentheses. */
function nativeParser(context?: ParsingContext): ParseJs | undefined {
  if (!context?.meta?.rolldownVersion) return undefined;
  return (code, sourceType) =>
    context.parse(code, { lang: "js", sourceType, preserveParens: true }) as Program;
}

/** The same as a function. */
export const filteredTransform = (options: PluginOptions, host: Host) =>
  asFunction(transformPlugin(options, host));

/** Told of no version of Rollup, unplugin applies a pass's filters itself. */
export function asFunction(pass: UnpluginOptions) {
  const plugin = createRollupPlugin(() => ({ ...pass }))();
  const { handler } = (plugin as { transform: unknown }).transform as {
    handler(code: string, id: string): ReturnType<TransformModule>;
  };
  return (code: string, id: string, warn: (warning: Warning) => void) =>
    handler.call({ warn }, code, id);
}
