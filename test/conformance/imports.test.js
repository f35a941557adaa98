// `await import()` has forms of its own, which keep what bundlers look for.
import { expect, test } from "vitest";
import { actualTrace, compile, expectedTrace, sourceOf } from "./oracle.js";

/** A real import takes as many ticks as the host likes. */
const withModules = (code) =>
  code
    .replaceAll('import("a")', "t.ok({ a: 1, t, Error, f(...args) { t.log([this.a, ...args]) } })")
    .replaceAll('import("bad")', "t.fail()");

const A = '(await import("a"))';

const kept = [
  `const { a, f: g } = await import("a"); t.log(a)`,
  `let before = t.log(1), m = await import("a"), after = t.log(m.a)`,
  `const { a } = await import("a")\n;[a].map(t.log)`,
  `if (t) var { a } = await import("a"); else t.log(2); t.log(a)`,
  `for (let { a } = await import("a"); a < 3; a++) t.log(a)`,
  `try { const { a } = await import("bad") } catch (error) { t.log(error) }`,
  `const { a } = await import("bad")`,
  `for (const n of { [Symbol.iterator]: () => ({ next: () => ({}), return: () => (t.log(), {}) }) }) { const m = await import("bad") }`,
  `const a = ${A}.a; t.log(a)`,
  `return ${A}.a`,
  `t.log(await (async () => ${A}.a)())`,
  `t.log({ a: ${A}.a, b: t.log(2) }.a, ${A}.a, t.log(3))`,
  `${A}.t.log(1)`,
  `t.log(new ${A}.Error(t.log("made")))`,
  `${A}.f()`,
  `${A}.f(t.log(1), await t.ok(2), ...[3],); t.log(4)`,
  `${A}.f(${A}.a)`,
  `try { ${A}.missing(t.log(1)) } catch (error) { t.log(error) }`,
  `try { (await import("bad")).f(t.log(1)) } finally { t.log(2) }`,
];

const wrapped = [
  `const { missing = t.log(1) } = await import("a")`,
  `const { [t.log("a")]: a } = await import("a")`,
  `for (var m = await import("a") in { a: 1 }) t.log(m)`,
  `const [a = ${A}.a] = []; t.log(a)`,
  `${A}.a = t.log(1); ({ a: ${A}.a } = { get a() { return t.log(2) } })`,
  `t.log(delete ${A}.a); t.log(${A}.a++)`,
  `(${A}.f)(1); ${A}.f\`2\`; ${A}.missing?.(3); ${A}?.f(4); ${A}[t.log("f")](5)`,
];

test.for([...kept, ...wrapped])("equals AsyncLocalStorage: %s", async (body) => {
  for (const source of [sourceOf(body), sourceOf(`await 0; ${body}`)]) {
    const code = compile(source);
    expect(code.includes("await import(")).toBe(kept.includes(body));
    expect(await actualTrace(withModules(code))).toEqual(await expectedTrace(withModules(source)));
    expect(compile(code, "all")).toBe(code);
  }
});
