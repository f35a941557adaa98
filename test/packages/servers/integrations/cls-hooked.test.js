import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { build } from "esbuild";
import { keepctxPlugin } from "keepctx/plugin";

async function run({ polyfill, ...options }) {
  const contents = `${polyfill ? `import "keepctx/polyfill";` : ""}
    import "./support/cls-hooked-program.js";`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    absWorkingDir: import.meta.dirname,
    bundle: true,
    platform: "node",
    write: false,
    logLevel: "error",
    ...options,
  });
  const input = outputFiles[0].text;
  return execFileSync(process.execPath, ["--input-type=commonjs"], { input, encoding: "utf8" });
}

test("cls-hooked gives the same values on keepctx's hooks as on Node's", async () => {
  const ours = { polyfill: true, alias: { async_hooks: "keepctx/async-hooks" } };
  const plugins = [keepctxPlugin.esbuild({ asyncFunctions: "all" })];
  const expected = await run({});
  assert.match(expected, /ada nested: ada's guest[^]*nobody end: undefined[^]*bob end: bob/);
  assert.equal(await run({ ...ours, plugins }), expected);
  assert.notEqual(await run(ours), expected, "Node's own hooks must be out of the picture");
});
