import assert from "node:assert/strict";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { commitWorkTree, copyProject, install, pack, readJson, root, run } from "./consumer.js";

const here = import.meta.dirname;
const tarball = pack();
const subpaths = Object.keys(readJson(join(root, "package.json")).exports)
  .filter((key) => key !== "./package.json")
  .map((key) => key.slice(1));

const FORMATS = [
  { format: "import", extension: "mjs", take: (names, from) => `import ${names} from "${from}";` },
  {
    format: "require",
    extension: "cjs",
    take: (names, from) => `const ${names.replace("* as ", "")} = require("${from}");`,
  },
];

function createConsumer(dependency) {
  const dir = copyProject(join(here, "fixtures"));
  install(dir, dependency);
  return dir;
}

function execute(dir, file, ...lines) {
  writeFileSync(join(dir, file), lines.join("\n"));
  return run(dir, process.execPath, file);
}

/** `getDir` gives a project in which the package is installed as `name`. */
function testRuns(name, getDir) {
  for (const subpath of subpaths) {
    test(`${name + subpath} has the same exports by import and by require`, () => {
      const [imported, required] = FORMATS.map(({ extension, take }) =>
        execute(
          getDir(),
          `load.${extension}`,
          // For ESLint's sake, `require` gives that plugin itself.
          take(subpath === "/eslint" ? "entry" : "* as entry", name + subpath),
          "console.log(Object.keys(entry).sort());",
        ),
      );
      assert.equal(required, imported);
    });
  }

  for (const { format, extension, take } of FORMATS) {
    test(`a program transformed with default options runs, by ${format}`, () => {
      const source =
        take("{ getContext, withAsyncContext }", name) +
        readFileSync(join(here, "fixtures/tasks.js"), "utf8");
      const transformed = execute(
        getDir(),
        `build.${extension}`,
        take("{ createTransformer }", `${name}/transform`),
        `console.log(createTransformer().transform(${JSON.stringify(source)}).code);`,
      );
      assert.deepEqual(JSON.parse(execute(getDir(), `tasks.${extension}`, transformed)), [
        ["a", null, "a"],
        ["b", null, "b"],
      ]);
    });
  }
}

describe("from a tarball", () => {
  let dir;
  before(() => (dir = createConsumer(tarball)));
  testRuns("keepctx", () => dir);

  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const typeCheck = (...args) =>
    run(dir, process.execPath, tsc, "--noEmit", "--strict", "--target", "es2022", ...args);

  for (const [resolution, module, extensions] of [
    ["node16", "node16", ["mts", "cts"]],
    ["bundler", "esnext", ["mts"]],
  ]) {
    const options = ["--moduleResolution", resolution, "--module", module];

    test(`the core's types need no other types under ${resolution} resolution`, () => {
      const files = extensions.map((extension) => `usage.${extension}`);
      for (const file of files) copyFileSync(join(dir, "usage.ts"), join(dir, file));
      typeCheck(...options, ...files);
    });

    test(`every entry has types under ${resolution} resolution`, () => {
      const files = extensions.map((extension) => `entries.${extension}`);
      const lines = subpaths.map(
        (subpath, i) => `import * as entry${i} from "keepctx${subpath}"; export { entry${i} };`,
      );
      for (const file of files) writeFileSync(join(dir, file), lines.join("\n"));
      // Adapters and the plugin name the types of optional peers, which are not installed.
      typeCheck(...options, "--skipLibCheck", ...files);
    });
  }
});

describe("from a git URL", () => {
  let dir;
  before(() => (dir = createConsumer(commitWorkTree())));
  testRuns("keepctx", () => dir);
});

describe("under the alias unctx", () => {
  let dir;
  before(() => {
    dir = createConsumer(`unctx@file:${tarball}`);
    assert.ok(!existsSync(join(dir, "node_modules/keepctx")));
  });
  testRuns("unctx", () => dir);
});

describe("the tarball", () => {
  const lint = (tool, ...args) => void run(here, join(here, "node_modules/.bin", tool), ...args);
  test("passes publint", () => lint("publint", "run", tarball, "--strict"));
  test("passes attw", () => lint("attw", tarball, "--no-definitely-typed"));
});
