import { expect, test, vi } from "vitest";
import { transform, WRAPPED } from "../support/hook.js";
import { createProject } from "../support/project.js";

test("helperModule and helperName are emitted as given", () => {
  const { code } = transform(WRAPPED, "/a.js", { helperModule: "#app", helperName: "keep" });
  expect(code).toMatch(/import\{keep as [\w$]+\}from"#app"/);
});

test("sourcemap: false gives no map", () => {
  expect(transform(WRAPPED, "/a.js").map.sourcesContent).toEqual([WRAPPED]);
  expect(transform(WRAPPED, "/a.js", { sourcemap: false }).map).toBeUndefined();
});

test("a file that nothing has compiled yet is left alone, but a script must parse", () => {
  const source = `<script>${WRAPPED}</script><p>`;
  expect(transform(source, "/a.svelte")).toBeUndefined();
  expect(() => transform(source, "/a.js")).toThrow(/\/a\.js:1:\d+/);
});

test("a function's exempting comment that a compiler dropped gets a warning", async () => {
  const project = await createProject({ "a.ts": `// keepctx-ignore\n${WRAPPED}` });
  const warn = vi.fn();
  transform(WRAPPED, project.path("a.ts"), {}, warn);
  const message = expect.stringContaining(project.path("a.ts"));
  expect(warn.mock.calls).toEqual([[{ code: "KEEPCTX_COMMENT_DROPPED", message }]]);
});

test("a source that only its compiler reads does not fail the build", async () => {
  const project = await createProject({ "a.js": "export default task! from './f' %%" });
  const compiled = `import { f } from "./f"; export default withAsyncContext(f)`;
  expect(transform(compiled, project.path("a.js"))).toBeUndefined();
});
