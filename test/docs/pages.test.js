import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { manual, pages, readPage, root } from "../support/docs.js";

const prose = (page) => readPage(page).replace(/^```.*?^```/gms, "");
const matches = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match.at(-1));

/** As GitHub makes them. */
const anchorsOf = (page) =>
  matches(prose(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

const sources = ["src", "transform", "plugin"]
  .flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)),
  )
  .filter((file) => file.endsWith(".ts"))
  .map(readPage)
  .join("\n");

test("the manual holds at most 11,000 words", () => {
  expect(manual.match(/\S+/g).length).toBeLessThanOrEqual(11_000);
});

test.for([...pages, "CONTRIBUTING.md", "bench/README.md"])("the links in %s resolve", (page) => {
  const broken = matches(prose(page), /\]\((?!https:)(.*?)\)/g).filter((link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the README links to every page", () => {
  const readme = readPage("README.md");
  expect(pages.filter((page) => !readme.includes(`(${page})`))).toEqual(["README.md"]);
});

test("Troubleshooting lists the codes that the source has", () => {
  const codesIn = (text) => new Set(matches(text, /KEEPCTX_[A-Z_]+/g));
  expect(codesIn(readPage("docs/troubleshooting.md"))).toEqual(codesIn(sources));
});

test("the manual names every entry of the package", () => {
  const entries = Object.keys(JSON.parse(readPage("package.json")).exports)
    .filter((entry) => entry !== "./package.json")
    .map((entry) => entry.replace(".", "keepctx"));
  expect(entries.filter((entry) => !manual.includes(entry))).toEqual([]);
});
