// Tells what may compile a script in Rollup, Rolldown and Vite, where all there is to go by is a
// plugin's name. Any other plugin may look for code as it was written, so it goes first. If it then
// lowers `async` after all, see rollup-strangers.ts.
import { fileOf, isDependency } from "../module/files.js";
import type { Compiler } from "./passes.js";

interface Plugin {
  name?: string;
  transform?: unknown;
}

/** These are often set to compile dependencies too. */
const TRANSPILER = /babel|swc/;
/** The bundler's own compiler is judged by its target. */
const COMPILER =
  /^(?!vite[:-]|builtin:|native:).*(esbuild|oxc|buble|typescript|transpil|compiler$)/;

/** @param lowers Whether the bundler's own compiler may, ahead of the late pass. */
export function compilersAmong(plugins: readonly Plugin[], lowers = false) {
  const names = plugins.map(({ name }) => name);
  const transforms = (pattern: RegExp) =>
    plugins.some(({ name = "", transform }) => transform && pattern.test(name));
  const hasTranspiler = transforms(TRANSPILER);
  const hasCompiler = lowers || transforms(COMPILER);
  const hasReactCompiler = transforms(/react-compiler/);

  return (id: string): Compiler => {
    if (/\.[cm]?tsx?$/.test(fileOf(id))) {
      // @rollup/plugin-typescript compiles as it loads. rollup-plugin-typescript2 checks its input.
      if (names.includes("typescript")) return "has run";
      if (names.includes("rpt2")) return "needs source";
    }
    if (hasReactCompiler && !isDependency(id)) return "needs source";
    const isPlainDependency = isDependency(id) && /\.[cm]?js$/.test(fileOf(id));
    return hasTranspiler || (hasCompiler && !isPlainDependency) ? "may lower" : "harmless";
  };
}

/** Ahead of every other plugin's transform, or behind them, wherever this one is listed. */
export const inOrder = <Pass extends { transform?: unknown }>(
  order: "pre" | "post",
  plugin: Pass,
): Pass => ({ ...plugin, transform: { ...(plugin.transform as object), order } });
