// Tells whether React Compiler will read what `keepctx/loader` gives back.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDependency } from "../module/files.js";
import { findManifest } from "../packages.js";
import { laterLoaders, namesReactCompiler } from "./webpack-loaders.js";
import type { LoaderContext } from "./webpack-types.js";

const NEXT_CONFIGS = ["js", "mjs", "cjs", "ts", "mts"].map((each) => `next.config.${each}`);

const SETTING = /^(?!\s*\/\/).*\breactCompiler\b["']?(\s*:\s*false)?/m;

function listsCompiler(root: string): boolean {
  const { dependencies, devDependencies } = findManifest(root) ?? {};
  return "babel-plugin-react-compiler" in { ...dependencies, ...devDependencies };
}

/** Turbopack, in Next.js 16.5, shows a loader neither the config nor its own later steps. */
function followsInTurbopack(loader: LoaderContext, root: string): boolean {
  // Next.js compiles components only for the browser.
  if (loader.target === "node") return false;
  const config = NEXT_CONFIGS.map((name) => join(root, name)).find(existsSync);
  if (config) loader.addDependency(config);
  const [setting, isOff] = SETTING.exec(config ? readFileSync(config, "utf8") : "") ?? [];
  return setting ? !isOff : listsCompiler(root);
}

const followsInWebpack = (loader: LoaderContext, root: string) =>
  laterLoaders(loader).some(
    (later) =>
      namesReactCompiler(later) || (later.path.includes("babel-loader") && listsCompiler(root)),
  );

/** If the compiler follows, gives the way to have both it and context. */
export function remedyForReactCompiler(loader: LoaderContext, root: string): string | undefined {
  if (isDependency(loader.resourcePath)) return undefined;
  if (loader._compiler) {
    return followsInWebpack(loader, root)
      ? 'Give the rule of this loader enforce: "post"'
      : undefined;
  }
  return followsInTurbopack(loader, root)
    ? 'Move such a function to the top of its module, or start the component with "use no memo"'
    : undefined;
}
