import assert from "node:assert/strict";
import { test } from "node:test";
import { lint, reported } from "./lint.js";

/** In each case, the calls with `Lost` in their text are the ones to report. */
function check(title, cases, options) {
  test(title, () => {
    for (const code of cases) {
      const expected = code.match(/[\w.]*Lost\w*(?=\()/g) ?? [];
      for (const filename of ["file.js", "file.ts"]) {
        assert.deepEqual(reported(code, options, filename), expected, code);
      }
    }
  });
}

const bodies = (...list) => list.map((body) => `async function f() { ${body} }`);
const IMPORTS = `import { bind, executeAsync, useContext, withAsyncContext } from "keepctx";`;
const withImports = (...list) => bodies(...list).map((code) => IMPORTS + code);

check(
  "follows the order of evaluation",
  bodies(
    "useA(); await useB(); useLost();",
    "useLost(await a);",
    "g(useA(), await a, useLost());",
    "useA().b(await a);",
    "const { a = useLost() } = await b;",
    "[a = useLost()] = await b;",
    "useA().b = await c;",
    "`${useA()}${await a}${useLost()}`;",
    "a && (await b); useLost();",
    "a ? await b : useA();",
    "await a; class B { c = useA(); static d = useLost(); e() { useB(); } }",
  ),
);

check(
  "follows branches and loops",
  bodies(
    "if (a) { await b; return; } useA();",
    "if (a) { await b; throw c; } useA();",
    "if (a) await b; else useA(); useLost();",
    "for (const a of useA()) { useLost(); await a; }",
    "while (a) { useA(); await b; break; }",
    "do { useA(); await a; } while (false);",
    "for (;; useLost()) { await a; continue; }",
    "outer: for (a of b) { for (c of d) { await c; break outer; } useA(); } useLost();",
    "switch (a) { case 1: await b; break; case 2: useA(); await c; default: useLost(); }",
  ),
);

check("knows each kind of suspension", [
  ...bodies(
    "for await (const a of useA()) useLost1(); useLost2();",
    "{ await using a = useA(); useB(); } useLost();",
    "for (await using a of b) useLost();",
    "try { return await a; } catch { useLost1(); } finally { useLost2(); }",
    "try { g(); } catch { useA(); await a; }",
    "try { if (a) return await b; } finally { g(); } useA();",
  ),
  "async function* f() { yield useA(); useLost(); }",
  "async function* f() { try { return a; } finally { useLost(); } }",
  "function* f() { yield; useA(); } async () => {};",
  "await a; useA(); async () => {};",
]);

check(
  "follows the callbacks that run in the lost context, and no others",
  withImports(
    "await a; items.map(() => useLost());",
    "items.map(async () => { await a; }); useA();",
    "await a; items.map(async () => { useLost1(); await b; useLost2(); });",
    "await a; items.map(withAsyncContext(async () => useLost()));",
    "await a; new Promise(() => useLost1()); (() => useLost2())();",
    "const read = () => [useLost(), read()]; await a; read();",
    "const read = () => useA(); read(); await a; return read;",
    "await a; ctx.call(b, () => useA()); nuxtApp.runWithContext(() => useB());",
    "ctx.call(b, async () => { useA(); await a; useLost(); });",
    "const read = bind(() => useA()); await a; read(); bind(() => useLost());",
    "const useBound = bind(useA); await a; useBound();",
    "await a; emitter.on('b', () => useA()); return { setup() { useB(); } };",
  ),
);

check(
  "knows a context that is restored by hand",
  withImports(
    "const [p, restore] = executeAsync(g); await p; restore(); useA(); await b; useLost();",
    "const [p, restore] = executeAsync(g); await p; useLost(); restore();",
    "await a; const [p, restore] = executeAsync(g); await p; restore(); useLost();",
    "const [p, restore] = executeAsync(g); try { await p; restore(); } catch { useA(); } useB();",
    "let t, r; for (a of b) { useA(); ([t, r] = executeAsync(g)), (t = await t), r(); }",
    "await a; restore(); useLost();",
  ),
);

check("leaves what the transform rewrites", [
  "withAsyncContext(async () => { await a; useA(); async () => { await b; useB(); }; });",
  "async function load() { await a; useA(); } ctx.callAsync(b, load);",
  "async function load() { await a; useLost(); } withAsyncContext(async () => load());",
]);

test("tells a composable from other calls", () => {
  const head = `${IMPORTS} import * as lib from "lib"; import { user, useA as getA } from "a";
    const store = createContext(), read = store.use, { use } = store, getB = useContext("b");`;
  const isReported = (call, options) =>
    lint(`${head} async () => { await a; ${call}; }`, options).length > 0;

  const readers = ["store.use()", "this.ctx.use()", "user.use()", "thing?.tryUse()", "read()"];
  const others = ["use()", "getB()", "getA()", "lib.useA()", "getContext('a').use()"];
  for (const call of [...readers, ...others]) assert(isReported(call), call);

  const methods = ["app.use(router)", "app.use()", "ctx.use(plugin)", "vi.useFakeTimers()"];
  const given = ["useSession(event)", "useCart(nuxtApp.$pinia)", "useContext('a')", "user()"];
  for (const call of [...methods, ...given]) assert(!isReported(call), call);

  const composables = ["$fetch", "i18n.useLocale", "/^inject/"];
  for (const call of ["$fetch()", "i18n.useLocale()", "injectA()", "store.use()"]) {
    assert(isReported(call, { composables }), call);
  }
  assert(!isReported("useB()", { composables }));
  assert(!isReported("useB(), store.use()", { allow: ["useB", "store.use"] }));
});

check("tells Nitro's globals from composables of the same names", [
  "defineEventHandler(async () => { await a; useRuntimeConfig(); useLost(); });",
  `import { useStorage } from "nitropack/runtime"; async () => { await a; useStorage(); };`,
  `import { useStorage as useLost } from "@vueuse/core"; async () => { await a; useLost(); };`,
]);

test("gives the remedy that can work", () => {
  const code = "async function f() {\n  await a;\n  useA();\n}";
  const [missed] = lint(code);
  assert.match(missed.message, /^useA\(\) can run after the await on line 2,.* withAsyncContext/);
  assert.deepEqual([missed.line, missed.column, missed.endColumn], [3, 3, 9]);

  const [exempt] = lint(`// keepctx-ignore\n${code}`, { asyncFunctions: "all" });
  assert.match(exempt.message, /remove the keepctx-ignore comment/);
  const [unlisted] = lint(code, { asyncFunctions: ["definePlugin"] });
  assert.match(unlisted.message, /one of the wrappers/);
  assert.deepEqual([exempt.suggestions, unlisted.suggestions], [undefined, undefined]);
});

test("refuses options that cannot work", () => {
  for (const [options, message] of [
    [{ wrapper: ["a"] }, /Unknown option "wrapper"/],
    [{ wrappers: "a" }, /wrappers must be an array/],
    [{ composables: "useA" }, /composables must be an array/],
    [{ composables: ["^use"] }, /composables must be .* not \["\^use"\]/],
    [{ allow: ["/(/"] }, /allow must be/],
  ]) {
    assert.throws(() => lint("", options), message);
  }
});
