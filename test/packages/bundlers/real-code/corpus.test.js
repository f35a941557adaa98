import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { checkFastPath, checkScript, findScripts } from "./corpus.js";

/** Set CORPUS to try every script of a folder. */
const folder = process.env.CORPUS || join(import.meta.dirname, "../../../../node_modules");

/** The few huge bundles and the second builds of one file would take most of the time. */
function sampleOf(scripts) {
  const small = scripts.filter((filename) => statSync(filename).size < 1_500_000);
  return new Map(
    small.map((filename) => [filename.replace(/\.[cm](?=[jt]s$)/, "."), filename]),
  ).values();
}

test(`the scripts in ${folder} survive "all" mode`, { timeout: 900_000 }, () => {
  const counts = { changed: 0, unchanged: 0, invalid: 0 };
  const faults = [];
  const scripts = findScripts(folder);
  for (const filename of process.env.CORPUS ? scripts : sampleOf(scripts)) {
    try {
      counts[checkScript(filename)]++;
    } catch (error) {
      faults.push(error.message);
    }
  }
  console.log(counts);
  assert.deepEqual(faults, []);
  assert.ok(counts.changed > 0);
});

test("each kind of fault is noticed", () => {
  const checkWith = (transform) => () => checkScript(import.meta.filename, { transform });
  const appending = (text) => checkWith((code) => ({ code: code + text }));
  assert.throws(() => checkFastPath("async () => await 0", "a.js", ""), /fast path differs/);
  assert.throws(appending("}"), /Unexpected/);
  assert.throws(appending("\n"), /lines have moved/);
  assert.throws(appending(";"), /a second time/);
  assert.throws(
    checkWith(() => assert.fail("refused")),
    /refused/,
  );
});
