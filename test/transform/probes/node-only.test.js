import { expect, test } from "vitest";
import * as asyncHooks from "keepctx/async-hooks";
import { CALL, HAS_PROCESS, hooks, rewrite, run } from "./support.js";

const PROBE = `globalThis.process?.${CALL}`;
const withFound = (code) => `const found = ${PROBE}; ${code}`;

test.each([
  `if (found) process.on("exit", () => {})`,
  `if (found === undefined) result = "browser"; else result = globalThis.process.pid`,
  `found && process.nextTick(() => {})`,
  `result = found ? Buffer.from("a") : "a"`,
  `if (found) { const { pid } = process }`,
  `if (found) require("fs")`,
  `if (found) import("node:os")`,
  `if (found) globalThis.process?.getBuiltinModule("node:fs")`,
  `const usable = !!found; if (usable) result = __dirname`,
  `const { AsyncLocalStorage } = found ?? {}; if (AsyncLocalStorage) process.exitCode = 0`,
  `const storage = found && new found.AsyncLocalStorage(); storage?.enterWith(process.pid)`,
  `function start() { if (!found) return; process.on("exit", start) } start()`,
  `const onExit = () => process.on("exit", () => {}); if (found) onExit()`,
  `function usable() { return found !== undefined } if (usable()) setImmediate(() => {})`,
  `let other, again = other; other = again ?? found; if (other) process.exit()`,
  `export const isNode = found !== undefined`,
  `if (found) exports.IS_SERVER = true`,
  `result = found?.asyncWrapProviders.TCPWRAP`,
  `if (found) { const { asyncWrapProviders } = found }`,
])("a module gets no answer if it goes on with: %s", (code) => {
  expect(rewrite(withFound(code))).toBe(withFound(code));
});

test("a guard stays shut for an export that the browser's module lacks", () => {
  const code = `result = ${HAS_PROCESS} ? process.${CALL}.asyncWrapProviders.NONE : "browser"`;
  expect(run(rewrite(code))).toBe("browser");
});

test.each([
  `if (found) new found.AsyncLocalStorage()`,
  `if (${HAS_PROCESS}) process.on("exit", () => {})`,
  `if (!found && process.env.NODE_ENV !== "production") console.warn("none")`,
  `function other(found) { if (found) process.exit(found.code) }`,
  `const Buffer = class {}; if (found) new Buffer({ global: 1 }.global)`,
  `const nodeHooks = found, isNode = ${HAS_PROCESS}`,
  `function bind(f) { if (found === undefined) return f; return found.AsyncResource.bind(f) }`,
])("a module still gets it if it goes on with: %s", (code) => {
  expect(run(rewrite(withFound(`${code}; result = found`)))).toBe(hooks);
});

test.each(Object.keys(asyncHooks.default))("a module may take %s", (name) => {
  expect(rewrite(`result = ${PROBE}.${name}`)).toContain("keepctx.process");
});
