import assert from "node:assert/strict";
import { test } from "node:test";
import { bundle, inEachEngine, onNode } from "./hosts.js";

const program = (name, from, first = "") => `
  import { ${name} } from "${from}";
  import { attachAll } from "./fixtures/attach.js";
  ${first};
  export default await attachAll(new ${name}())`;

const ours = (first) => program("KeepctxContextManager", "keepctx/opentelemetry", first);
const expected = await onNode(
  program("AsyncLocalStorageContextManager", "@opentelemetry/context-async-hooks"),
);

test("attach on Node does what OpenTelemetry's own manager does", async () => {
  assert.deepEqual(expected.nested, ["inner", "outer", "root", "root"]);
  assert.deepEqual(await onNode(ours()), expected);
});

const TRACES = 50;

const traces = (manager) =>
  bundle(`
    import { runTraces } from "./fixtures/opentelemetry-web.js";
    export default runTraces("${manager}", ${TRACES})`);

const pages = {
  global: await bundle(ours()),
  slot: await bundle(ours("delete globalThis.AsyncLocalStorage")),
  keepctx: await traces("keepctx"),
  stack: await traces("stack"),
};

inEachEngine((run) => {
  test("attach does the same with the global class, and on the slot without it", async () => {
    assert.deepEqual(await run(pages.global), expected);
    assert.deepEqual(await run(pages.slot), expected);
  });

  /** Each span is named by a path, and its right parent is the span of the directory above. */
  async function trace(script) {
    const headers = new Map();
    const spans = await run(script, {
      handle(request, response) {
        headers.set(request.url, request.headers.traceparent);
        setTimeout(() => response.end("ok"), headers.size % 5);
      },
    });
    const byPath = new Map(spans.map((span) => [span.path, span]));
    const rightParent = ({ path }) => byPath.get(path.slice(0, path.lastIndexOf("/")));
    const misplaced = spans.filter((span) => span.parentId !== rightParent(span)?.spanId);
    return { byPath, misplaced, headers };
  }

  test("every span has its right parent, and every request names its span", async () => {
    const { byPath, misplaced, headers } = await trace(pages.keepctx);
    assert.deepEqual(misplaced, []);
    assert.equal(byPath.size, TRACES * 11);
    assert.equal(headers.size, TRACES * 5);
    for (const [path, header] of headers) {
      const { traceId, spanId } = byPath.get(path);
      assert.equal(header, `00-${traceId}-${spanId}-01`);
    }
  });

  test("the SDK's own manager loses parents in the same app", async () => {
    assert.ok((await trace(pages.stack)).misplaced.length >= TRACES);
  });
});
