import { check, withImports } from "./cases.js";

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
    "emitter.on(b, async () => { useA(); await a; useLost(); });",
    "const read = bind(() => useA()); await a; read(); bind(() => useLost());",
    "const useBound = bind(useA); await a; useBound();",
    "await a; emitter.on('b', () => useA()); return { setup() { useB(); } };",
  ),
);
