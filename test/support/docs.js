import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const root = join(import.meta.dirname, "../..");

export const readPage = (page) => readFileSync(join(root, page), "utf8");

/** The paths of the README and every page, from the root. */
export const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** The README and every page as one text, so that an example may move between them. */
export const manual = pages.map(readPage).join("\n");
