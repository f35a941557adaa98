import assert from "node:assert/strict";
import { test } from "node:test";
import { IMPORTS } from "./cases.js";
import { lint, reported } from "./lint.js";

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

test("a method is no composable for the name of its object", () => {
  const calls = "useCart.getState(); this.useCase.execute(); useCases?.map(g); useA['b']();";
  const code = `async () => { await a; ${calls} useCart.useTotal(); useB(); }`;
  assert.deepEqual(reported(code), ["useB"]);
  assert.deepEqual(reported(code, { composables: ["/^use.+/"] }), ["useB"]);
  for (const method of ["useCart.useTotal", String.raw`/\.use[A-Z]/`]) {
    assert.deepEqual(reported(code, { composables: [method] }), ["useCart.useTotal"]);
  }
});
