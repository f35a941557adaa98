import { expect, test } from "vitest";
import { checkRewrites, f, rewritten, transform } from "./support.js";

checkRewrites({
  "a function that is called": `async function a() { await 1 } const b = ${f(2)}, c = ${f(0)}; ctx.callAsync(c, () => a(1) + b\`\`)`,
  "what that calls in turn": `async function a() { await 1; b() } function b() { a(); c() } const c = ${f(2)}, d = ${f(0)}; ctx.callAsync(v, () => a()); d()`,
  "functions that are passed on": `const a = ${f(1)}, b = ${f(2)}; defineJob(() => ids.map(a).map(b.bind(null)))`,
  methods: `class A { async a() { await 1; this.#b() } async #b() { await 2 } async c() { await 0 } } const o = new A(); ctx.callAsync(v, () => o.a())`,
  "a callback passed by name": `const o = { a: ${f(1)}, b: ${f(0)} }, c = ${f(2)}, setup = () => c(); function main() { o.a() } ctx.callAsync(v, main); definePage({ setup })`,
  "names that are shadowed": `const a = ${f(0)}, b = ${f(1)}; ctx.callAsync(v, (a) => a(b, ${f(2)}))`,
  "call and apply": `const a = ${f(1)}, b = ${f(2)}, c = ${f(0)}; ctx.callAsync(v, () => a.call(o, 1) + b.apply(o, []))`,
  "a table and a list": `const table = { a: ${f(1)} }, list = [${f(2)}], other = [${f(0)}]; ctx.callAsync(v, () => { table[key](); for (const step of list) step() })`,
  "inherited methods": `class A { async a() { await 1 } async b() { await 2 } async c() { await 0 } } class B extends A { go() { ctx.callAsync(v, () => this.a() + super.b()) } }`,
  "methods of what is made or passed in": `const make = () => ({ a: ${f(1)} }), made = make(), given = { b: ${f(2)}, c: ${f(0)} }; (o) => ctx.callAsync(v, () => made.a() + o.b())`,
  "withAsyncContext, which marks only what it is given": `const a = ${f(0)}; withAsyncContext(() => a(${f(1)}, ${f(2)}))`,
});

test("follows a chain of any length", () => {
  const links = Array.from({ length: 5000 }, (_, n) => `const f${n} = () => f${n + 1}();`);
  expect(rewritten(`${links.join("")} const f5000 = ${f(1)}; ctx.callAsync(v, f0)`)).toEqual([1]);
}, 60_000);

test("a function that is only called brings no import", () => {
  const { code } = transform(`export const a = ${f(1)}; ctx.callAsync(v, () => a())`);
  expect(code).not.toContain("import");
});
