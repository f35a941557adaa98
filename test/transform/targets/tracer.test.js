import { checkRewrites, f } from "./support.js";

checkRewrites({
  "declarations passed by name": `withAsyncContext(a); async function a() { await 1 } const b = ${f(2)}, c = ${f(0)}; ctx.callAsync(v, b)`,
  "names for names": `export const a = ${f(1)}; const b = a; let c; c = ${f(2)}; withAsyncContext(x ? b : c.bind(null))`,
  "members passed by name": `const o = { a: ${f(1)}, b: ${f(0)}, c: { async d() { await 2 } } }; withAsyncContext(o.a, o.c.d)`,
  "members that are assigned": `exports.a = ${f(1)}; exports.b = other.a = ${f(0)}; const o = { p: {} }; o.p.a = ${f(2)}; { let o; o.p.a = ${f(0)} } withAsyncContext(exports.a, o.p.a)`,
  "static members": `class A { static async a() { await 1 } async a() { await 0 } static b = ${f(2)}; static { withAsyncContext(this.b) } } withAsyncContext(A.a)`,
  "names in a cycle": `var a = b, b = a || (${f(1)}), o = o.o; withAsyncContext(a, o.o, ${f(2)})`,
  "listed keys by name": `const setup = ${f(1)}, base = { setup: ${f(2)} }; definePage({ setup }); definePage({ ...base })`,
  "members of an instance": `class A { async a() { await 1 } static async a() { await 0 } b = ${f(2)} } const o = new A(); withAsyncContext(o.a, new A().b)`,
});
