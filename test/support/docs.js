import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "../..");
const pages = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));

/** The README and every page as one text, so that an example may move between them. */
export const manual = ["README.md", ...pages.map((name) => join("docs", name))]
  .map((page) => readFileSync(join(root, page), "utf8"))
  .join("\n");
