// Tells what may compile a script in Rollup, Rolldown and Vite, where all there is to go by is a
// plugin's name. A wrong guess costs time, or gives a warning in place of a rewrite.
import { fileOf, isDependency } from "../module/files.js";
import type { Compiler } from "./passes.js";

interface Plugin {
  name?: string;
  transform?: unknown;
}

const TRANSPILER = /babel|swc/;
const HARMLESS =
  /^(vite[:-]|vitest|builtin:|native:|unctx:|keepctx:|(alias|commonjs|json|replace|inject)$)/;

/** @param lowers Whether the bundler's own compiler may, ahead of the late pass. */
export function compilersAmong(plugins: readonly Plugin[], lowers = false) {
  const names = plugins.map(({ name = "" }) => name);
  const hasTranspiler = names.some((name) => TRANSPILER.test(name));
  const hasStranger = plugins.some(({ name = "", transform }) => transform && !HARMLESS.test(name));

  return (id: string): Compiler => {
    if (/\.[cm]?tsx?$/.test(fileOf(id))) {
      // @rollup/plugin-typescript compiles as it loads. rollup-plugin-typescript2 checks its input.
      if (names.includes("typescript")) return "has run";
      if (names.includes("rpt2")) return "needs source";
    }
    const isPlainDependency = isDependency(id) && /\.[cm]?js$/.test(fileOf(id));
    const mayLower = hasTranspiler || (!isPlainDependency && (lowers || hasStranger));
    return mayLower ? "may lower" : "harmless";
  };
}

/** Ahead of every other plugin's, wherever this one is listed. */
export const orderedFirst = <Early extends { transform?: unknown }>(plugin: Early): Early => ({
  ...plugin,
  transform: { ...(plugin.transform as object), order: "pre" },
});
