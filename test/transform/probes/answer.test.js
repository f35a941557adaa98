// Which probes for `node:async_hooks` get an answer.
import { describe, expect, test } from "vitest";
import { CALL, HAS_PROCESS, hooks, rewrite, run } from "./support.js";

describe.each([
  ["no process", {}],
  ["a process that has only env", { process: { env: {} } }],
])("with %s", (_, globals) => {
  test.each([
    `result = process.${CALL}`,
    "result = globalThis.process?.getBuiltinModule?.(`async_hooks`)",
    `result = globalThis["process"]?.["getBuiltinModule"]("async_hooks")`,
    `const host = globalThis; result = host.process?.${CALL}`,
    `const proc = globalThis.process; result = proc?.${CALL}`,
    `const { process: p } = globalThis; result = p && p.${CALL}`,
    `const p = ${HAS_PROCESS} ? process : undefined; result = p?.${CALL}`,
    `result = ${HAS_PROCESS} && typeof process.getBuiltinModule === "function" ? process.${CALL} : null`,
    `result=typeof process>"u"?void 0:process.${CALL}`,
    `result = typeof process === "object" && "getBuiltinModule" in process && process.${CALL}`,
    `if (${HAS_PROCESS}) { if (process.getBuiltinModule) result = process.${CALL} } else result = {}`,
    `if (${HAS_PROCESS}) try { result = process.${CALL} } catch { console.warn("none") }`,
    `try { result = process.${CALL} } catch {}`,
    `let storage;
     if (${HAS_PROCESS} && process.getBuiltinModule) {
       const found = process.${CALL};
       const { AsyncLocalStorage } = found;
       if (AsyncLocalStorage) storage = new AsyncLocalStorage({ name: "mine" });
       result = found;
     }`,
    `function find() {
       const proc = globalThis.process;
       if (typeof proc?.getBuiltinModule !== "function") return undefined;
       try { return proc.${CALL} ?? null } catch { return null }
     }
     result = find()`,
    `function find() { if (${HAS_PROCESS}) return process.${CALL}; return {} } result = find()`,
    `const id = String\nprocess.${CALL}.AsyncLocalStorage\nresult = process.${CALL}`,
  ])("%s finds it", (code) => {
    expect(run(rewrite(code), globals)).toBe(hooks);
    expect(rewrite(rewrite(code))).toBe(rewrite(code));
  });
});

test.each([
  `result = globalThis.process?.getBuiltinModule?.("node:fs") // async_hooks`,
  `result = 'process.${CALL}'`,
  `const other = {}; result = other.${CALL}`,
  `{ const process = { getBuiltinModule: (id) => id }; result = process.${CALL} }`,
  `const found = globalThis.process?.${CALL}; result = typeof process`,
  `if (${HAS_PROCESS}) { const found = process.${CALL}; result = "node" }`,
  `if (${HAS_PROCESS}) { var found = process.${CALL} } else result = "browser"`,
  `if (${HAS_PROCESS}) { result = process.${CALL}; process.on("exit", () => {}) }`,
  `result = ${HAS_PROCESS} ? { isNode: true, found: process.${CALL} } : "browser"`,
  `result = ${HAS_PROCESS} ? ((isNode = true), process.${CALL}) : "browser"`,
  `result = ${HAS_PROCESS} && process.versions?.node ? process.${CALL} : "browser"`,
  `result = globalThis.process?.getBuiltinModule?.("async_hooks") ? "node" : "browser"`,
  `try { process.${CALL}; result = "node" } catch { result = "browser" }`,
  `(() => { if (typeof process === "undefined") return; const found = process.${CALL}; result = "node" })()`,
  `(() => { if (typeof process === "undefined") return (result = "browser"); var found = process.${CALL} })()`,
  `(() => { if (${HAS_PROCESS}) { var found = process.${CALL}; return } result = "browser" })()`,
  `result = !!globalThis.process?.${CALL}`,
  `result = Boolean(globalThis.process?.${CALL})`,
  `result = typeof (globalThis.process?.${CALL}) === "object"`,
  `// keepctx-ignore-file\nresult = globalThis.process?.${CALL}`,
])("%s does as before", (code) => {
  expect(run(rewrite(code))).toBe(run(code));
});

test("a host's own method still answers", () => {
  const process = { getBuiltinModule: (id) => `own ${id}` };
  expect(run(rewrite(`result = process.${CALL}`), { process })).toBe("own node:async_hooks");
});

test("types do not hide a probe", () => {
  const code = `export const found = (globalThis as any).process!.${CALL} as Hooks`;
  expect(rewrite(code, "/app/main.ts")).toContain("keepctx.process");
});
