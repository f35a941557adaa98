import { checkRewrites, f } from "./support.js";

checkRewrites({
  "members of this": `class A { async a() { await 1 } static async a() { await 0 } #a = ${f(2)}; b = () => withAsyncContext(this.a.bind(this), this.#a) }`,
  "members assigned to this": `class A { constructor() { this.a = ${f(1)} } m() { withAsyncContext(this.a) } } class B { m() { this.a = ${f(0)} } } function C() { this.a = ${f(2)}; withAsyncContext(this.a) }`,
  "the this of an object": `({ a: ${f(1)}, b: ${f(2)}, c: ${f(0)}, m() { const self = this; withAsyncContext(this.a, self.b, make(this), function () { withAsyncContext(this.c) }) } })`,
  "destructured names": `const o = { a: ${f(1)}, b: ${f(2)}, c: ${f(0)} }, { a, c: d } = o; let c; ({ b: c } = o); var { e } = e; withAsyncContext(a, c, e)`,
  "names that are shadowed": `const a = ${f(0)}; { const a = ${f(1)}; withAsyncContext(a) } function g(a) { withAsyncContext(a); { var b = ${f(2)} } withAsyncContext(b) }`,
  "a parameter property that shadows": `const a = ${f(0)}; class A { constructor(private a) { withAsyncContext(a, ${f(1)}, ${f(2)}) } }`,
});
