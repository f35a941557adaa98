// Keeps the rewrite of each large dependency on disk. Even the fast path takes half as long over
// such a file as the engine does, and it would do so at every start.
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { isDependency } from "../module/files.js";
import { OWN_VERSION } from "../runtime.js";
import type { Config } from "./config.js";

type Rewrite = (code: string, file: string) => string | undefined;

/** In characters. Below this, a rewrite costs little more than a look-up. */
const LARGE = 250_000;

/** Stands for a file that needs no change. */
const UNCHANGED = "";

/** A crash, or a copy of the folder, can leave an entry cut short. The length shows that. */
const headerOf = (key: string, code: string) => `${key} ${code.length}\n`;

/** There is one entry for each file. Its key is the hash of all that decided it. */
export function withCache(rewrite: Rewrite, config: Config): Rewrite {
  const dependencies = join(config.root, "node_modules");
  const folder = join(dependencies, ".cache/keepctx");

  return (code, file) => {
    // The program's own files draw warnings, which an entry does not hold.
    if (code.length < LARGE || !isDependency(file)) return rewrite(code, file);
    const entry = join(folder, hash(file));
    const key = hash(OWN_VERSION, JSON.stringify(config), code);
    const kept = attempt(() => fs.readFileSync(entry, "utf8")) ?? "";
    const keptCode = kept.slice(kept.indexOf("\n") + 1);
    if (kept.startsWith(headerOf(key, keptCode))) return keptCode || undefined;

    const rewritten = rewrite(code, file);
    const output = rewritten ?? UNCHANGED;
    attempt(() => {
      if (!fs.existsSync(dependencies)) return;
      fs.mkdirSync(folder, { recursive: true });
      writeWhole(entry, headerOf(key, output) + output);
    });
    return rewritten;
  };
}

/** It takes a while to load, and most programs have no large file. */
const loadCrypto = (): typeof import("node:crypto") =>
  createRequire(import.meta.url)("node:crypto");

function hash(...texts: string[]): string {
  const state = loadCrypto().createHash("sha256");
  for (const text of texts) state.update(text);
  return state.digest("hex");
}

/** Other processes may read it meanwhile. */
function writeWhole(file: string, text: string): void {
  const draft = `${file}.${loadCrypto().randomUUID()}`;
  try {
    fs.writeFileSync(draft, text);
    fs.renameSync(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** A disk that is full, read-only or forbidden costs only time. */
function attempt<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}
