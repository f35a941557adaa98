// Engines differ in how many ticks things take. So order and results are compared with the original
// program on the same engine, and only the context at each step with Node's AsyncLocalStorage.
import assert from "node:assert/strict";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { build } from "esbuild";
import { cases, usingCases } from "../../conformance/cases.js";
import { compile, expectedTrace, sourceOf } from "../../conformance/oracle.js";
import { removeFolder } from "../../support/folders.js";
import { runtimes, versionOf } from "./runtimes.js";

const programs = Object.entries({ ...cases, ...usingCases }).map(([name, body]) => {
  const source = sourceOf(body);
  return { name, source, code: compile(source, "all"), needsUsing: name in usingCases };
});

const onNode = {};
for (const { name, source } of programs) onNode[name] = await expectedTrace(source);

async function reportOf({ binary, run }) {
  const folder = mkdtempSync(join(tmpdir(), "keepctx-runtime-"));
  try {
    await build({
      stdin: {
        contents: `import { prepare } from "./suite.js";
          export const report = prepare(${JSON.stringify(programs)});`,
        resolveDir: import.meta.dirname,
      },
      alias: { keepctx: join(import.meta.dirname, "../../../dist/index.js") },
      bundle: true,
      format: "esm",
      logOverride: { "ignored-bare-import": "silent" },
      outfile: join(folder, "suite.js"),
    });
    const output = await run(binary, folder);
    assert.ok(output.startsWith("{"), output);
    return JSON.parse(output);
  } finally {
    await removeFolder(folder);
  }
}

const stepsOf = (lines) => lines.map((line) => line.slice(0, line.lastIndexOf(" in ")));

/** Sorted, so that only who saw which context at which step counts. */
const contextsOf = (lines) => lines.toSorted();

/** The cases that differ, and why. One that stops differing must be taken out. */
const KNOWN = {
  Bun: {
    order: [
      // JavaScriptCore wrongly leaves `arguments[0]` alone in the original, and not once transformed.
      "function named as a parameter",
      // It also awaits once more for a null resource that follows another `await using`.
      "null resources",
      "null beside a resource",
      "await using in a loop's head",
    ],
    asyncContext: ["function named as a parameter"],
  },
  // workerd forbids `eval`.
  workerd: { contexts: ["function and eval"], asyncContext: ["function and eval"] },
};

function assertSame(actual, expected, view, known = []) {
  const differs = (name) => !isDeepStrictEqual(view(actual[name]), view(expected[name]));
  assert.deepEqual(Object.keys(actual).filter(differs), known);
}

for (const [name, runtime] of Object.entries(runtimes)) {
  test(name, async (t) => {
    const { original, transformed, ownStorage, asyncContext } = await reportOf(runtime);
    const known = KNOWN[name] ?? {};
    const count = Object.keys(transformed).length;
    t.diagnostic(`${versionOf(runtime.binary)}: ${count} of ${programs.length} cases`);
    assert.ok(count >= Object.keys(cases).length);

    await t.test("transformed code keeps the order and results of the original", () => {
      assertSame(transformed, original, stepsOf, known.order);
    });

    await t.test("transformed code sees the contexts that Node sees, unlike the original", () => {
      assertSame(transformed, onNode, contextsOf, known.contexts);
      assert.notDeepEqual(contextsOf(original["one await"]), contextsOf(onNode["one await"]));
    });

    if (!runtime.hasStorage) return;
    await t.test("asyncContext: true needs no transform", () => {
      assertSame(asyncContext, ownStorage, (lines) => lines);
      assertSame(asyncContext, onNode, contextsOf, known.asyncContext);
    });
  });
}
