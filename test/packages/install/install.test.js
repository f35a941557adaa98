// The package itself: it installs in each way, loads, has types, and is small.
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { createManagers } from "./support/managers.js";
import { createProject, readJson, root, run, workshop } from "./support/project.js";
import { pack, startRegistry } from "./support/registry.js";

const manifest = readJson(join(root, "package.json"));
const subpaths = Object.keys(manifest.exports)
  .filter((key) => key !== "./package.json")
  .map((key) => key.slice(1));

const tarball = await pack(root);
const registry = await startRegistry();
const { npm } = createManagers(registry);
await registry.publish(root, tarball);

const fixture = (file) => readFileSync(join(import.meta.dirname, "fixtures", file), "utf8");

const FORMATS = [
  { format: "import", extension: "mjs", take: (names, from) => `import ${names} from "${from}";` },
  {
    format: "require",
    extension: "cjs",
    take: (names, from) => `const ${names.replace("* as ", "")} = require("${from}");`,
  },
];

/** From the usual registry, with the optional peers that an entry needs at run time. */
async function createConsumer(dependency) {
  const dependencies = { "@opentelemetry/api": "^1.10.0", "@sentry/core": "^11.27.0" };
  const app = createProject({ "package.json": { dependencies } });
  await app.run("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", dependency);
  return app;
}

/** Gives the URL of a repository that holds the work tree as it is now, and so no build. */
async function commitWorkTree() {
  const copy = createProject({});
  const listed = await run(root, ["git", "ls-files", "-zco", "--exclude-standard"]);
  for (const file of listed.split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), copy.path(file));
  }
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  await copy.run("git", "init");
  await copy.run("git", "add", ".");
  await copy.run("git", ...identity, "commit", "--quiet", "--no-gpg-sign", "--message", "Snapshot");
  return `git+${pathToFileURL(copy.dir)}`;
}

/** `getApp` gives a project in which the package is installed as `name`. */
function testRuns(name, getApp) {
  for (const subpath of subpaths) {
    test(`${name + subpath} has the same exports by import and by require`, async () => {
      // For ESLint's sake, `require` gives that plugin itself.
      const names = subpath === "/eslint" ? "entry" : "* as entry";
      const listExports = ({ extension, take }) =>
        getApp().execute(
          `load.${extension}`,
          `${take(names, name + subpath)} console.log(Object.keys(entry).sort());`,
        );
      const [imported, required] = await Promise.all(FORMATS.map(listExports));
      assert.equal(required, imported);
    });
  }

  for (const { format, extension, take } of FORMATS) {
    test(`a program transformed with default options runs, by ${format}`, async () => {
      const source = take("{ getContext, withAsyncContext }", name) + fixture("tasks.js");
      const transformed = await getApp().execute(
        `build.${extension}`,
        `${take("{ createTransformer }", `${name}/transform`)}
        console.log(createTransformer().transform(${JSON.stringify(source)}).code);`,
      );
      assert.deepEqual(JSON.parse(await getApp().execute(`tasks.${extension}`, transformed)), [
        ["a", null, "a"],
        ["b", null, "b"],
      ]);
    });
  }
}

describe("from a tarball", () => {
  let app;
  before(async () => (app = await createConsumer(tarball)));
  testRuns("keepctx", () => app);

  for (const [resolution, module, extensions] of [
    ["node16", "node16", ["mts", "cts"]],
    ["bundler", "esnext", ["mts"]],
  ]) {
    function typeCheck(source, ...flags) {
      const files = extensions.map((extension) => `check.${extension}`);
      for (const file of files) app.write({ [file]: source });
      const options = ["--target", "es2022", "--moduleResolution", resolution, "--module", module];
      return app.run("tsc", "--noEmit", "--strict", ...options, ...flags, ...files);
    }

    test(`the core's types need no other types under ${resolution} resolution`, async () => {
      assert.equal(await typeCheck(fixture("usage.ts")), "");
    });

    test(`every entry has types under ${resolution} resolution`, async () => {
      const lines = subpaths.map(
        (path, i) => `import * as entry${i} from "keepctx${path}"; export { entry${i} };`,
      );
      // Adapters name the types of optional peers, which are not installed.
      assert.equal(await typeCheck(lines.join("\n"), "--skipLibCheck"), "");
    });
  }
});

describe("from a git URL", () => {
  let app;
  before(async () => (app = await createConsumer(await commitWorkTree())));
  testRuns("keepctx", () => app);
});

describe("under the alias unctx", () => {
  let app;
  before(async () => {
    app = await createConsumer(`unctx@file:${tarball}`);
    assert.ok(!existsSync(app.path("node_modules/keepctx")));
  });
  testRuns("unctx", () => app);
});

test("it takes at most 3 MB with its dependencies", async (t) => {
  const app = createProject({ "package.json": {} });
  await npm(app, "install", "keepctx");
  const bytes = readdirSync(app.path("node_modules"), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .reduce((sum, { parentPath, name }) => sum + statSync(join(parentPath, name)).size, 0);
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes <= 3_000_000, `It takes ${bytes} bytes.`);
});

for (const version of ["0.0.1", "99.0.0-beta.1"]) {
  test(`it installs beside version ${version} of each peer`, async () => {
    const peers = Object.keys(manifest.peerDependencies);
    for (const name of peers) await registry.publishNew({ name, version });
    const dependencies = Object.fromEntries(peers.map((name) => [name, version]));
    const app = createProject({ "package.json": { dependencies } });
    assert.doesNotMatch(await npm(app, "install", "keepctx"), /peer|ERESOLVE/);
  });
}

test("the README's first example prints what it would on AsyncLocalStorage", async () => {
  const readme = readFileSync(join(root, "README.md"), "utf8");
  const fences = [...readme.matchAll(/^```\w*\n(.*?)^```/gms)].map(([, code]) => code);
  const files = {
    "package.json": { type: "module" },
    "main.ts": fences.find((code) => code.includes('from "keepctx"')),
    "vite.config.js": fences.find((code) => code.startsWith("// vite.config.js")),
    "oracle.config.js": `export default {
      resolve: { alias: [{ find: /^keepctx$/, replacement: "/oracle.js" }] },
    };`,
    "oracle.js": `
      import * as real from "./node_modules/keepctx/dist/index.js";
      export * from "./node_modules/keepctx/dist/index.js";
      export const createContext = (options) => real.createContext({ ...options, asyncContext: true });
      export const getContext = (key, options) => real.getContext(key, { ...options, asyncContext: true });`,
  };
  const app = createProject(files, workshop);
  await npm(app, "install", "keepctx");

  async function printedWith(config) {
    const args = ["--config", config, "--ssr", "main.ts", "--logLevel", "warn"];
    assert.equal(await app.run("vite", "build", ...args), "");
    // The example's tasks may end in any order.
    return (await app.run("node", "dist/main.js")).split("\n").filter(Boolean).sort();
  }
  const expected = await printedWith("oracle.config.js");
  assert.notDeepEqual(expected, []);
  assert.deepEqual(await printedWith("vite.config.js"), expected);
});

test("the tarball passes publint", async () => {
  await run(root, ["publint", "run", tarball, "--strict"]);
});

test("the tarball passes attw", async () => {
  await run(root, ["attw", tarball, "--no-definitely-typed"]);
});
