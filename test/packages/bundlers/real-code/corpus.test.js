import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "vitest";
import { checkFastPath, checkScript, findScripts } from "./corpus.js";

/** Set CORPUS to try any other folder. */
const folder = process.env.CORPUS || join(import.meta.dirname, "../../../../node_modules");

test(`every script in ${folder} survives "all" mode`, { timeout: 900_000 }, () => {
  const counts = { changed: 0, unchanged: 0, invalid: 0 };
  const faults = [];
  for (const filename of findScripts(folder)) {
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
