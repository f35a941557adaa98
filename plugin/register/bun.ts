import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { SCRIPT_EXTENSION } from "../module/files.js";
import { textImportsOf } from "../module/text-imports.js";
import { isOlder } from "../packages.js";
import { refuseRuntime } from "./refusal.js";
import type { Rewrite } from "./rewriter.js";

interface Builder {
  onLoad(
    options: { filter: RegExp },
    load: (file: { path: string }) => { contents: string } | undefined,
  ): void;
}

declare const Bun: {
  plugin(plugin: { name: string; setup(builder: Builder): void }): void;
};

/** Before it, a plugin that passes over a file crashes the program. */
const OLDEST_BUN = "1.5.0";

/**
 * Bun 1.5 watches only the files that it reads itself, so it is made to read this one as text.
 * That is done in every run, since `bun test` hides its flags.
 * https://github.com/oven-sh/bun/issues/4689
 */
function watch(path: string): void {
  const require = createRequire(path);
  const asText = `${path}?raw`;
  require(asText);
  delete require.cache[asText];
}

export function hookBun(rewrite: Rewrite): void {
  const version = process.versions.bun!;
  if (isOlder(version, OLDEST_BUN)) {
    refuseRuntime(
      `This preload needs Bun ${OLDEST_BUN} or later, not ${version}`,
      "Upgrade Bun, or drop the preload and create contexts with asyncContext: true",
    );
  }
  const texts = new Set<string>();
  Bun.plugin({
    name: "keepctx",
    setup(builder) {
      builder.onLoad({ filter: SCRIPT_EXTENSION }, ({ path }) => {
        if (texts.has(path)) return undefined;
        const code = readFileSync(path, "utf8");
        for (const text of textImportsOf(code, path)) texts.add(text);
        const contents = rewrite(code, path);
        if (contents === undefined) return undefined;
        watch(path);
        return { contents };
      });
    },
  });
}
