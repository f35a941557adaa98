// A package's `browser` field can turn a module off. esbuild still offers that file to plugins,
// with no mark on it, and bundles whatever they answer.
import { dirname, join } from "node:path";
import type { PluginBuild } from "esbuild";
import { readManifest } from "../packages.js";

const KINDS = ["import-statement", "require-call"] as const;

/** Must be asked about each file that is loaded, since a file's package speaks for its imports. */
export function trackDisabled(build: PluginBuild): (file: string) => Promise<boolean> {
  const disabled = new Set<string>();
  const visits = new Map<string, Promise<unknown>>();
  build.onStart(() => [disabled, visits].forEach((each) => each.clear()));

  async function readFolder(dir: string) {
    const browser = readManifest(join(dir, "package.json"))?.browser;
    if (!browser || typeof browser !== "object") return dirname(dir) === dir || visit(dirname(dir));
    const names = Object.keys(browser).filter((name) => browser[name] === false);
    // A key with no `./` names a package or a file.
    for (const name of names.flatMap((each) => (each[0] === "." ? each : [each, `./${each}`]))) {
      for (const kind of KINDS) {
        disabled.add((await build.resolve(name, { kind, resolveDir: dir })).path);
      }
    }
  }

  function visit(dir: string): Promise<unknown> {
    if (!visits.has(dir)) visits.set(dir, readFolder(dir));
    return visits.get(dir)!;
  }

  return async (file) => {
    if ((build.initialOptions.platform ?? "browser") === "browser") await visit(dirname(file));
    return disabled.has(file);
  };
}
