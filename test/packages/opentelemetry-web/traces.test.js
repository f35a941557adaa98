import assert from "node:assert/strict";
import { test } from "node:test";
import { bundle } from "../../standards/realm.js";
import { noBrowser as skip, openScript } from "../../support/browser.js";

const TRACES = 50;

/** Each span is named by a path, and its right parent is the span of the directory above. */
async function trace(t, manager) {
  const script = await bundle(`import "./fixtures/app.js"`, {
    resolveDir: import.meta.dirname,
    // An app has one copy of the API. Here keepctx would find the one at the root.
    alias: { "@opentelemetry/api": "@opentelemetry/api" },
    absWorkingDir: import.meta.dirname,
  });
  const headers = new Map();
  const { page, errors, close } = await openScript(script, (request, response) => {
    headers.set(request.url, request.headers.traceparent);
    setTimeout(() => response.end("ok"), headers.size % 5);
  });
  t.after(close);
  const spans = await page.evaluate((args) => globalThis.runTraces(...args), [manager, TRACES]);
  assert.deepEqual(errors, []);
  assert.equal(await page.evaluate(() => typeof Zone), "undefined");

  const byPath = new Map(spans.map((span) => [span.path, span]));
  const rightParent = ({ path }) => byPath.get(path.slice(0, path.lastIndexOf("/")));
  const misplaced = spans.filter((span) => span.parentId !== rightParent(span)?.spanId);
  return { byPath, misplaced, headers };
}

test("every span has its right parent, and every request names its span", { skip }, async (t) => {
  const { byPath, misplaced, headers } = await trace(t, "keepctx");
  assert.deepEqual(misplaced, []);
  assert.equal(byPath.size, TRACES * 11);
  assert.equal(headers.size, TRACES * 5);
  for (const [path, header] of headers) {
    const { traceId, spanId } = byPath.get(path);
    assert.equal(header, `00-${traceId}-${spanId}-01`);
  }
});

test("the SDK's own manager loses parents in the same app", { skip }, async (t) => {
  assert.ok((await trace(t, "stack")).misplaced.length >= TRACES);
});
