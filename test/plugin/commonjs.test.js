// Jest and Yarn's Plug'n'Play have a `require` that takes no ES module. So has Node, with this flag.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";

const root = resolve(import.meta.dirname, "../..");
const read = (path) => readFileSync(join(root, path), "utf8");
const run = (script) =>
  execFileSync(process.execPath, ["--no-experimental-require-module", "-e", script], {
    cwd: root,
    encoding: "utf8",
  });

/** Only the full parser reads this, and some hosts load that late. */
const TYPED = JSON.stringify("withAsyncContext(async <T>(a: T) => { await a })");

const USES = {
  transform: `require("keepctx/transform").createTransformer().transform(${TYPED}).code`,
  plugin: `require("keepctx/plugin").keepctxPlugin.rollup().transform.handler(${TYPED}, "/a.ts").code`,
  loader: `require("keepctx/loader").default.call(
    { resourcePath: "/a.ts", getOptions: () => ({}), callback: (_, code) => console.log(code) },
    ${TYPED},
  )`,
};

test.each(Object.entries(USES))("keepctx/%s works with no require of an ES module", (_, use) => {
  expect(run(`console.log(${use})`)).toContain(".suspend(a)");
});

test("each file of the build has the licences of the packages that are bundled into it", () => {
  const files = readdirSync(join(root, "dist"), { recursive: true });
  const bundled = new Set();
  for (const file of files.filter((name) => /\.[cm]?js$/.test(name))) {
    const code = read(`dist/${file}`);
    for (const [, name] of code.matchAll(/^\/\/ .*node_modules\/((@.+?\/)?.+?)\//gm)) {
      bundled.add(name);
      expect(code.split(`/*! ${name}\n`)[1], `${name} in ${file}`).toMatch(/^[^*]*Copyright/);
    }
  }
  expect(bundled).toContain("magic-string");
});
