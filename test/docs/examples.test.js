// Runs the manual's examples that stand alone. Those that need a framework or an SDK are run in
// test/packages.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { build, transform } from "esbuild";
import { keepctxPlugin } from "keepctx/plugin";
import { afterAll, expect, test } from "vitest";
import { pages, readPage, root } from "../support/docs.js";
import { removeFolder } from "../support/folders.js";

const examples = pages.flatMap((page) => {
  const text = readPage(page);
  return Array.from(text.matchAll(/^```[jt]s\n(.*?)^```/gms), ({ 1: code, index }) => ({
    page,
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    code,
    printed: Array.from(code.matchAll(/console\.log\(.*; \/\/ (.*)/g), ([, line]) => line),
  }));
});

const project = mkdtempSync(join(tmpdir(), "keepctx-docs-"));
mkdirSync(join(project, "node_modules"));
symlinkSync(root, join(project, "node_modules/keepctx"));
symlinkSync(join(root, "node_modules/express"), join(project, "node_modules/express"));
afterAll(() => removeFolder(project));

/** Each page's examples are built as it tells its reader to. */
function settingsOf(page) {
  if (page === "docs/servers.md") return { packages: "external" };
  if (page !== "docs/browser.md")
    return { packages: "external", plugins: [keepctxPlugin.esbuild()] };
  const plugin = keepctxPlugin.esbuild({ asyncFunctions: "all", polyfill: true });
  return { platform: "browser", plugins: [plugin] };
}

async function buildExample({ page, place, code }) {
  const name = join(project, place.replace(/\W/g, "-"));
  writeFileSync(`${name}.ts`, code);
  await build({
    absWorkingDir: project,
    entryPoints: [`${name}.ts`],
    outfile: `${name}.mjs`,
    bundle: true,
    format: "esm",
    logLevel: "error",
    ...settingsOf(page),
  });
  return `${name}.mjs`;
}

const printing = examples.filter(({ code }) => code.includes("console.log"));

test.for(printing)("$place prints what its comments say", async (example) => {
  const output = await promisify(execFile)(process.execPath, [await buildExample(example)]);
  expect(output).toEqual({ stdout: `${example.printed.join("\n")}\n`, stderr: "" });
});

test("the Express example gives each request its id and path", async ({ onTestFinished }) => {
  const example = examples.find(({ code }) => code.includes("express()"));
  const { app } = await import(await buildExample(example));
  const server = app.listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");

  for (const path of ["/a", "/b"]) {
    const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`);
    expect(await response.json()).toEqual({ id: response.headers.get("x-request-id"), path });
  }
});

test("every example parses", async () => {
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
  for (const { place, code } of examples) {
    const parsed = transform(code, { loader: "ts", sourcefile: place, tsconfigRaw });
    await expect(parsed).resolves.toMatchObject({ warnings: [] });
  }
});
