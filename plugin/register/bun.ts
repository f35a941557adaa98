import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { SCRIPT_EXTENSION } from "../module/files.js";
import type { Format } from "./format.js";
import type { Rewriter } from "./rewriter.js";

interface Builder {
  onLoad(
    options: { filter: RegExp },
    load: (file: { path: string }) => { contents: string } | undefined,
  ): void;
}

declare const Bun: {
  plugin(plugin: { name: string; setup(builder: Builder): void }): void;
  resolveSync(specifier: string, dir: string): string;
};

/** Bun goes by a file's syntax, whatever its package says. */
const formatByName = (path: string): Format | undefined =>
  /\.m[jt]s$/.test(path) ? "module" : undefined;

const TEXT_IMPORT = /["']([^"'\n]+)["'][\s,{]*with[\s:]*\{\s*type\s*:\s*["']text["']/g;

/** Bun does not tell a plugin that a script is wanted as text, but its importer comes first. */
function textImportsOf(code: string, path: string): string[] {
  if (!/type\s*:\s*["']text["']/.test(code)) return [];
  return [...code.matchAll(TEXT_IMPORT)].flatMap(([, specifier]) => {
    try {
      return Bun.resolveSync(specifier!, dirname(path));
    } catch {
      return [];
    }
  });
}

export function hookBun({ rewrite }: Rewriter): void {
  const texts = new Set<string>();
  Bun.plugin({
    name: "keepctx",
    setup(builder) {
      builder.onLoad({ filter: SCRIPT_EXTENSION }, ({ path }) => {
        if (texts.has(path)) return undefined;
        const code = readFileSync(path, "utf8");
        for (const text of textImportsOf(code, path)) texts.add(text);
        const contents = rewrite(code, path, formatByName(path));
        return contents === undefined ? undefined : { contents };
      });
    },
  });
}
