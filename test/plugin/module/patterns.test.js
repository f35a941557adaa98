import { createRequire, syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import loader from "keepctx/loader";
import picomatch from "picomatch";
import { describe, expect, onTestFinished, test } from "vitest";
import { createProject } from "../support/project.js";

const SOURCE = "export async function load() { await 0; }";

function isTransformed(rootContext, resourcePath, patterns) {
  let output;
  const getOptions = () => ({ asyncFunctions: "all", helperModule: "keepctx", ...patterns });
  const callback = (_, code) => (output = code);
  loader.call({ rootContext, resourcePath, getOptions, callback, emitWarning() {} }, SOURCE);
  return output !== SOURCE;
}

/** The files that a pattern includes, which must be just those that it excludes. */
function select(root, pattern, files, locate = (file) => join(root, file)) {
  const included = files.filter((file) => isTransformed(root, locate(file), { include: pattern }));
  const excluded = files.filter((file) => !isTransformed(root, locate(file), { exclude: pattern }));
  expect(excluded).toEqual(included);
  return included;
}

const NAMES = ["(shop)", "(.)photo", "(..)(..)up", "[id]", "[user-id]", "[...rest]", "[[...all]]"];
NAMES.push("[id=uuid]", "@modal", "+(a)", "c++", "{a,b}", "{{name}}", "$id", "old (2)", "!a");

test.each([...NAMES, "(a"])("a folder named %s is selected, and no other", async (name) => {
  const inside = [`app/${name}/page.ts`, `app/${name}/deep/page.ts`];
  const others = ["shop", "i", "a", "r", `${name}2`].map((other) => `app/${other}/page.ts`);
  const files = [...inside, ...others];
  const project = await createProject(Object.fromEntries(files.map((file) => [file, ""])));
  for (const folder of [`app/${name}`, `./app/${name}`, project.path(`app/${name}`)]) {
    for (const rest of ["", "/", "/**", "/**/*.ts", "/**/*.[jt]s", "/**/page.{js,ts}"]) {
      expect(select(project.root, folder + rest, files), folder + rest).toEqual(inside);
    }
    expect(select(project.root, `${folder}/page.ts`, files)).toEqual([inside[0]]);
    expect(select(project.root, `!${folder}`, files)).toEqual(others);
  }
  expect(select(project.path("app"), name, files, project.path)).toEqual(inside);
  expect(select(project.path(`app/${name}`), "*.ts", files, project.path)).toEqual([inside[0]]);
});

test("any names are selected where nothing exists yet, and after a wildcard", () => {
  const folders = fc.array(fc.constantFrom(...NAMES, "src"), { minLength: 1, maxLength: 4 });
  const head = fc.constantFrom("app", "./app", "/nowhere/app", "*", "**");
  const tail = fc.constantFrom("", "/**", "/*.[jt]s", "/page.{js,ts}");
  const property = fc.property(head, folders, tail, (start, names, end) => {
    const file = `app/${names.join("/")}/page.ts`;
    const pattern = `${start}/${names.join("/")}${end}`;
    expect(select("/nowhere", pattern, [file, "app/other/page.ts"])).toEqual([file]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([
  ["src/[ab].js", ["src/a.js", "src/b.js"]],
  ["src/[^a].js", ["src/b.js"]],
  ["src/?.js", ["src/a.js", "src/b.js"]],
  ["(lib|shop)", ["lib/c.ts", "shop/d.js"]],
  ["@(lib|shop)/*.js", ["shop/d.js"]],
  ["!(src|shop|\\(shop\\))/*", ["lib/c.ts"]],
  ["{src/a.js,lib}", ["src/a.js", "lib/c.ts"]],
  ["lib/*\\.ts", ["lib/c.ts"]],
  ["../up", ["../up/f.js"]],
  ["\\(shop\\)/**", ["(shop)/e.js"]],
  ["**/(shop)", ["(shop)/e.js"]],
  ["**/*.ts?(x)", ["lib/c.ts"]],
  ["!**/*.js", ["lib/c.ts"]],
])("the glob %s takes %j", (pattern, taken) => {
  const files = ["src/a.js", "src/b.js", "lib/c.ts", "shop/d.js", "(shop)/e.js", "../up/f.js"];
  expect(select("/nowhere/app", pattern, files)).toEqual(taken);
});

test("a generated glob takes what picomatch gives it", () => {
  const parts = ["a", "b", "*", "**", "?", "[ab]", "[!a]", "{a,b}", "{a/b,c}", "(a|c)", "+(a|b)"];
  const names = fc.array(fc.constantFrom(...parts, "!(a)", "@(a/a|b)"), { maxLength: 3 });
  const last = fc.constantFrom("*.js", "a.{js,ts}", "[ab].js", "*", "**");
  const folders = ["", "a/", "b/", "c/", "ab/", "a/b/", "a/a/", "c/a/b/", ".a/"];
  const files = folders.flatMap((folder) => [`${folder}a.js`, `${folder}c.ts`]);
  const property = fc.property(names, last, (head, end) => {
    const glob = ["src", ...head, end].join("/");
    const paths = files.map((file) => `src/${file}`);
    const isMatch = picomatch(glob, { dot: true });
    expect(select("/nowhere", glob, paths)).toEqual(paths.filter((path) => isMatch(path)));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a linked folder is selected under its real path too", async () => {
  const project = await createProject({ "../real/a.js": "" });
  project.link("linked", "../real");
  const files = ["linked/a.js", "../real/a.js"];
  expect(select(project.root, "linked/*.js", [...files, "a.js"])).toEqual(files);
});

test.each([
  [["src", "!src/old"], ["src/a.js"]],
  [["!src/old", "src"], ["src/a.js"]],
  [["!src/old", "!lib"], ["src/a.js"]],
  [[/a\.js$/, "!src"], ["lib/a.js"]],
])("in %j, a negated pattern takes files away", (patterns, selected) => {
  expect(select("/nowhere", patterns, ["src/a.js", "src/old/a.js", "lib/a.js"])).toEqual(selected);
});

describe("with Windows paths", () => {
  function actAsWindows() {
    const path = createRequire(import.meta.url)("node:path");
    const use = ({ isAbsolute, join, relative }, platform) => {
      Object.defineProperty(process, "platform", { value: platform });
      Object.assign(path, { isAbsolute, join, relative });
      syncBuiltinESMExports();
    };
    const own = [{ ...path }, process.platform];
    onTestFinished(() => use(...own));
    use(path.win32, "win32");
  }

  test.each([
    ["C:\\my (site)", "app\\(shop)"],
    ["C:\\my (site)", ".\\app\\(shop)\\**\\*.js"],
    ["C:\\my (site)", "**\\(shop)\\*.js"],
    ["C:\\my (site)", "app/\\(shop\\)"],
    ["C:\\my (site)", "C:\\my (site)\\app\\(shop)\\"],
    ["C:\\my (site)", "C:\\my (site)\\app\\(shop)/**/*.js"],
    ["C:\\my (site)", "C:/my (site)/app/(shop)"],
    ["C:\\site", "c:\\site\\app\\(shop)"],
    ["\\\\server\\share\\site", "\\\\server\\share\\site\\app\\(shop)"],
  ])("in %s, %s selects its folder", (root, pattern) => {
    actAsWindows();
    const files = [`${root}\\app\\(shop)\\a.js`, `${root}\\app\\shop\\a.js`, "D:\\app\\a.js"];
    expect(select(root, pattern, files, String)).toEqual([files[0]]);
  });
});
