// The manual's recipe for replacing unctx in a whole tree, on a project that is already installed.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { manual } from "../../support/docs.js";
import { createManagers } from "./support/managers.js";
import { createProject, root, tools } from "./support/project.js";
import { pack, startRegistry } from "./support/registry.js";

const ALIAS = "npm:keepctx@^0.2.0";

const registry = await startRegistry();
const { npm, pnpm, yarn, yarn1 } = createManagers(registry);
await registry.publish(root, await pack(root));
// An optional peer of unctx 3, which npm looks up.
await registry.publish(join(root, "node_modules/unplugin"));
for (const major of [2, 3]) {
  await registry.publish(join(tools, `unctx${major}`));
  await registry.publishNew(
    { name: `on-unctx${major}`, version: "1.0.0", dependencies: { unctx: `^${major}.0.0` } },
    { "index.js": `exports.load = () => import("unctx");` },
  );
}

/** Prints what the app and each of its dependencies gets for unctx. Only keepctx has `snapshot`. */
const REPORT = `
  const loaders = [() => import("unctx"), require("on-unctx2").load, require("on-unctx3").load];
  Promise.all(loaders.map((load) => load())).then((modules) => {
    console.log([...new Set(modules)].map((each) => (each.snapshot ? "keepctx" : "unctx")).join());
  });`;

async function createInstalled(manager, files) {
  const dependencies = { unctx: "^3.0.0", "on-unctx2": "1", "on-unctx3": "1" };
  const app = createProject({ "package.json": { dependencies }, "report.js": REPORT, ...files });
  await manager(app, "install");
  const addAlias = (fields) =>
    app.write({ "package.json": { dependencies: { ...dependencies, unctx: ALIAS }, ...fields } });
  return { ...app, addAlias };
}

const BEFORE = /^unctx,unctx$/m;
const AFTER = /^keepctx$/m;

// npm 11 keeps a nested unctx whose version is higher than the alias's, so these first leave one copy.
const NPM_STEPS = [
  "npm pkg set 'dependencies.unctx=^3' 'overrides.unctx=$unctx'",
  "npm dedupe",
  `npm pkg set 'dependencies.unctx=${ALIAS}'`,
  "npm install",
];

test("npm", async () => {
  const app = await createInstalled(npm);
  assert.match(await app.run("node", "report.js"), BEFORE);
  for (const step of NPM_STEPS) await npm(app, ...step.replaceAll("'", "").split(" ").slice(1));
  assert.match(await app.run("node", "report.js"), AFTER);
  await npm(app, "ci");
  assert.match(await app.run("node", "report.js"), AFTER);
});

test("the manual gives the same steps for npm", () => {
  for (const step of NPM_STEPS) assert.ok(manual.includes(step), `The manual lacks ${step}`);
});

test("pnpm", async () => {
  const app = await createInstalled(pnpm);
  assert.match(await app.run("node", "report.js"), BEFORE);
  app.addAlias();
  app.write({ "pnpm-workspace.yaml": `overrides:\n  unctx: ${ALIAS}\n` });
  await pnpm(app, "install");
  assert.match(await app.run("node", "report.js"), AFTER);
});

for (const [name, manager, files] of [
  ["Yarn 1", yarn1],
  ["Yarn 4", yarn, { ".yarnrc.yml": "nodeLinker: node-modules" }],
  ["Yarn 4 with Plug'n'Play", yarn],
]) {
  test(name, async () => {
    const app = await createInstalled(manager, files);
    assert.match(await manager(app, "node", "report.js"), BEFORE);
    app.addAlias({ resolutions: { unctx: ALIAS } });
    await manager(app, "install");
    assert.match(await manager(app, "node", "report.js"), AFTER);
  });
}
