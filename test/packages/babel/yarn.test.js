// Yarn's Plug'n'Play has no node_modules. Everything here is installed from this disk.
import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProject, repository, runNode } from "../../plugin/support/project.js";

const installed = (name, dir = import.meta.dirname) => join(dir, "node_modules", name);
const manifestOf = (dir) => JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));

/** Every package that `dir` needs, however indirectly, as a `resolutions` entry. */
const needsOf = (dir) =>
  Object.keys(manifestOf(dir).dependencies ?? {}).flatMap((name) => [
    [name, `file:${installed(name, repository)}`],
    ...needsOf(installed(name, repository)),
  ]);

const ENV = {
  YARN_ENABLE_NETWORK: "false",
  YARN_ENABLE_TELEMETRY: "false",
  YARN_ENABLE_GLOBAL_CACHE: "false",
  YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
  YARN_ENABLE_HARDENED_MODE: "false",
};

test("under Plug'n'Play the plugin loads, and imports the helper by its name", async () => {
  const project = await createProject(
    {
      "package.json": JSON.stringify({
        dependencies: {
          keepctx: "file:../keepctx",
          "@babel/core": `link:${installed("@babel/core")}`,
        },
        resolutions: Object.fromEntries(needsOf(repository)),
      }),
      "yarn.lock": "",
      "source.js": `const { createContext } = require("keepctx");
        const ctx = createContext();
        const task = async () => { await 0; return ctx.use() };
        Promise.all(["a", "b"].map((id) => ctx.callAsync(id, task))).then((all) => console.log(all.join()));`,
      "build.js": `const { code } = require("@babel/core").transformFileSync("source.js", { plugins: ["keepctx/babel"] });
        require("node:fs").writeFileSync("out.js", code);`,
    },
    "outside the project",
  );
  mkdirSync(project.path("../keepctx"));
  for (const part of ["package.json", "dist"]) {
    cpSync(join(repository, part), project.path(`../keepctx/${part}`), { recursive: true });
  }
  const env = { ...ENV, YARN_GLOBAL_FOLDER: project.path("../yarn") };
  await runNode([installed("@yarnpkg/cli-dist/bin/yarn.js"), "install"], project.root, env);

  const run = (file) => runNode(["--require", "./.pnp.cjs", file], project.root);
  await run("build.js");
  expect(project.read("out.js")).toContain('require("keepctx").executeAsync');
  expect(await run("out.js")).toBe("a,b\n");
});
