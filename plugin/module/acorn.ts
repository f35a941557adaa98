// Loading the parsers takes longer than most builds spend in them, and many never need them.
import { createRequire } from "node:module";
import type { Parsers } from "../../transform/internal.js";

let loaded: Parsers | undefined;
const load = (): Parsers => (loaded ??= createRequire(import.meta.url)("./parsers.cjs"));

export const acorn: Parsers = {
  parse: (...args) => load().parse(...args),
  parseJs: (...args) => load().parseJs(...args),
};
