import { createTransformer, getTransformFilter } from "keepctx/transform";
import { describe, expect, test } from "vitest";

const options = { objectDefinitions: { definePage: ["setup"] } };
const { transform, shouldTransform } = createTransformer(options);

/** The numbers that are awaited in rewritten functions. */
const rewritten = (code, transformer = transform) =>
  [...(transformer(code)?.code ?? "").matchAll(/suspend\((\d+)\)/g)].map(([, n]) => Number(n));

const f = (n) => `async () => { await ${n} }`;

describe("rewrites 1 and 2, and never 0, in", () => {
  test.for(
    Object.entries({
      "both default wrappers": `withAsyncContext(${f(1)}); ctx.callAsync(v, ${f(2)}); other(${f(0)})`,
      "nested callbacks": `withAsyncContext(() => a.map(${f(1)}, { m: [${f(2)}] }))`,
      "members and optional calls": `a["withAsyncContext"](${f(1)}); a?.callAsync?.(v, ${f(2)})`,
      "compiled calls": `(0, lib.withAsyncContext)((${f(1)})); withAsyncContext /* */ \n(${f(2)})`,
      "a wrapper in an ordinary async function": `async function o() { await 0; withAsyncContext(${f(1)}, await 0, ${f(2)}) }`,
      "declarations passed by name": `withAsyncContext(a); async function a() { await 1 } const b = ${f(2)}, c = ${f(0)}; ctx.callAsync(v, b)`,
      "names for names": `export const a = ${f(1)}; const b = a; let c; c = ${f(2)}; withAsyncContext(x ? b : c.bind(null))`,
      "members passed by name": `const o = { a: ${f(1)}, b: ${f(0)}, c: { async d() { await 2 } } }; withAsyncContext(o.a, o.c.d)`,
      "members that are assigned": `exports.a = ${f(1)}; exports.b = other.a = ${f(0)}; const o = { p: {} }; o.p.a = ${f(2)}; { let o; o.p.a = ${f(0)} } withAsyncContext(exports.a, o.p.a)`,
      "static members": `class A { static async a() { await 1 } async a() { await 0 } static b = ${f(2)}; static { withAsyncContext(this.b) } } withAsyncContext(A.a)`,
      "members of this": `class A { async a() { await 1 } static async a() { await 0 } #a = ${f(2)}; b = () => withAsyncContext(this.a.bind(this), this.#a) }`,
      "members assigned to this": `class A { constructor() { this.a = ${f(1)} } m() { withAsyncContext(this.a) } } class B { m() { this.a = ${f(0)} } } function C() { this.a = ${f(2)}; withAsyncContext(this.a) }`,
      "the this of an object": `({ a: ${f(1)}, b: ${f(2)}, c: ${f(0)}, m() { const self = this; withAsyncContext(this.a, self.b, make(this), function () { withAsyncContext(this.c) }) } })`,
      "destructured names": `const o = { a: ${f(1)}, b: ${f(2)}, c: ${f(0)} }, { a, c: d } = o; let c; ({ b: c } = o); var { e } = e; withAsyncContext(a, c, e)`,
      "names that are shadowed": `const a = ${f(0)}; { const a = ${f(1)}; withAsyncContext(a) } function g(a) { withAsyncContext(a); { var b = ${f(2)} } withAsyncContext(b) }`,
      "a parameter property that shadows": `const a = ${f(0)}; class A { constructor(private a) { withAsyncContext(a, ${f(1)}, ${f(2)}) } }`,
      "names in a cycle": `var a = b, b = a || (${f(1)}), o = o.o; withAsyncContext(a, o.o, ${f(2)})`,
      "a renamed import": `import { withAsyncContext as w } from "x"; w(${f(1)}); (w) => w(${f(0)}); w(${f(2)})`,
      "renamed variables": `const { withAsyncContext: w } = require("x"), run = ctx.callAsync; w(${f(1)}); run(v, ${f(2)})`,
      "a renamed parameter": `import("x").then(({ withAsyncContext: w }) => w(${f(1)})); w(${f(0)}); ({ callAsync: w }) => w(v, ${f(2)})`,
      "wrappers that are assigned": `let w, run; w = lib.withAsyncContext; ({ callAsync: run } = ctx); w(${f(1)}); run(v, ${f(2)})`,
      "listed keys that are assigned": `const page = { setup: ${f(1)} }; page.setup = ${f(2)}; page.other = ${f(0)}; definePage(page)`,
      "listed keys": `definePage({ async setup() { await 1 }, other: ${f(0)} }); definePage({ "setup": [${f(2)}] })`,
      "listed keys by name": `const setup = ${f(1)}, base = { setup: ${f(2)} }; definePage({ setup }); definePage({ ...base })`,
      "a parameter's decorator": `class A { constructor(@d(withAsyncContext(${f(1)})) private a, @d(withAsyncContext(${f(2)})) b) {} }`,
      "a decorator": `@d(withAsyncContext(${f(1)})) export class A { @d(withAsyncContext(${f(2)})) m() {} }`,
    }),
  )("%s", ([, code]) => expect(rewritten(code)).toEqual([1, 2]));
});

test("names may hold $, and replace the defaults", () => {
  const custom = createTransformer({ asyncFunctions: ["$wrap", "é"] }).transform;
  const code = `$wrap(${f(1)}); é(${f(2)}); a$wrap(${f(0)}); withAsyncContext(${f(0)})`;
  expect(rewritten(code, custom)).toEqual([1, 2]);
});

test("a matched call other than callAsync gains the argument 1", () => {
  const calls = [];
  const { code } = transform(`
    const lib = require("x");
    withAsyncContext((${f(1)}), /* last */);
    withAsyncContext(() => {}, "more");
    withAsyncContext("no function");
    callAsync("value", ${f(2)});
    definePage({ setup: ${f(3)} });
  `);
  const record = (...args) => calls.push(args.map((arg) => (arg instanceof Object ? "…" : arg)));
  const names = ["require", "withAsyncContext", "callAsync", "definePage"];
  new Function(...names, code)(Object, record, record, record);
  expect(calls).toEqual([["…", 1], ["…", "more", 1], ["no function"], ["value", "…"], ["…"]]);
});

describe("wrappers", () => {
  const listed = createTransformer({ wrappers: ["defineThing", "transaction"] });

  test("adds to the default list, and to one that replaces it", () => {
    const code = `defineThing(${f(1)}); withAsyncContext(${f(2)}); other(${f(3)})`;
    expect(rewritten(code, listed.transform)).toEqual([1, 2]);
    const both = createTransformer({ wrappers: ["defineThing"], asyncFunctions: ["other"] });
    expect(rewritten(code, both.transform)).toEqual([1, 3]);
    const all = createTransformer({ wrappers: ["defineThing"], asyncFunctions: "all" });
    expect(rewritten(code, all.transform)).toEqual([1, 2, 3]);
    expect(listed.filter.code.test("defineThing")).toBe(true);
  });

  test("changes no call's arguments", () => {
    const source = `return [defineThing(${f(1)}), db.transaction("rw", ${f(2)})]`;
    const count = (...args) => args.length;
    const run = new Function("require", "defineThing", "db", listed.transform(source).code);
    expect(run(Object, count, { transaction: count })).toEqual([1, 2]);
  });

  test("warns of a function from elsewhere, with options after it too", () => {
    const columns = [];
    listed.transform(`defineThing(far, { a: 1 })`, {
      onWarning: ({ loc }) => columns.push(loc.column),
    });
    expect(columns).toEqual([12]);
  });
});

test("gives nothing for code that needs nothing", () => {
  expect(transform(`withAsyncContext(async () => { use(); return { a: 1 } })`)).toBeUndefined();
  expect(transform(`"withAsyncContext(${f(0)})"`)).toBeUndefined();
});

test("does not parse code with no candidate, unless forced", () => {
  for (const code of ["async await )", "withAsyncContext( )) ", "withAsyncContexts(async ))"]) {
    expect(shouldTransform(code)).toBe(false);
    expect(transform(code)).toBeUndefined();
    expect(() => transform(code, { force: true })).toThrow(SyntaxError);
  }
});

test("the filter is the transformer's own, and keeps no state", () => {
  const { code } = getTransformFilter(options);
  expect(code).toEqual(createTransformer(options).filter.code);
  expect(["definePage<A>(", "definePage(", "other("].map((text) => code.test(text))).toEqual([
    true,
    true,
    false,
  ]);
  expect(getTransformFilter({ asyncFunctions: [] }).code.test("a(async)")).toBe(false);
});

test("warns about each function that it cannot reach", () => {
  const warnings = [];
  const code = [
    `import { far } from "x"; const near = () => {};`,
    `withAsyncContext(near); withAsyncContext(far, () => {}); ctx.callAsync(far, near);`,
    `withAsyncContext(far);`,
    `  ctx.callAsync(near, far.run);`,
    `definePage({ setup: far }); definePage({ setup: "name" });`,
    `/* keepctx-ignore */ withAsyncContext(far);`,
    `class A { get a() { return far } m() { this.b = far;`,
    `withAsyncContext(this.a); withAsyncContext(this.b) } }`,
  ].join("\n");
  transform(code, { filename: "a.js", onWarning: (warning) => warnings.push(warning) });
  expect(warnings.map(({ message }) => message.split(" is ")[0])).toEqual([
    "a.js:3:18: withAsyncContext",
    "a.js:4:23: callAsync",
    "a.js:5:21: definePage",
    "a.js:8:18: withAsyncContext",
    "a.js:8:44: withAsyncContext",
  ]);
  expect(warnings[0]).toMatchObject({ code: "KEEPCTX_UNREACHABLE", loc: { line: 3, column: 17 } });
});

describe("callAsync with a function from elsewhere", () => {
  function warningsIn(code) {
    const warnings = [];
    transform(code, { onWarning: ({ loc }) => warnings.push([loc.line, loc.column]) });
    return warnings;
  }

  test.for([
    `import { createContext as make } from "keepctx"; const user = make(); user.callAsync(v, far)`,
    `const { callAsync: enter } = lib.getContext("user"); enter(v, far)`,
    `const user = createNamespace().get("user"), enter = user.callAsync; enter(v, far)`,
    `class A { #user = createContext(); constructor() { this.a = createContext(); this.a.callAsync(v, far) } }`,
    `import { user } from "./context.js"; user.callAsync(v, far)`,
    `(userCtx) => userCtx?.callAsync(v, far)`,
  ])("warns in %s", (code) => expect(warningsIn(code)).toHaveLength(1));

  test.for([
    `import { Meteor } from "meteor/meteor"; import "keepctx"; Meteor.callAsync("name", doc)`,
    `Meteor.callAsync(name); Meteor.callAsync(name, doc); connection.callAsync("name", a, b)`,
    `const { callAsync } = Meteor; callAsync("name", doc)`,
    `const hook = new AsyncSeriesHook(["a"]); hook.callAsync(value, done)`,
    `this.hooks.run.callAsync(this, done); context.hooks.get("a").callAsync(a, done)`,
    `context.callAsync(done); context.callAsync(a, b, done)`,
    `var a = b, b = a; a.callAsync(v, far)`,
  ])("is another library's in %s", (code) => expect(warningsIn(code)).toEqual([]));

  test("each of many warnings has its own place, whatever ends the lines", () => {
    const endings = ["\n", "\r\n", "\r", "\u2028", "\u2029"];
    const lines = Array.from({ length: 5000 }, (_, n) => `ctx.callAsync(v, far)${endings[n % 5]}`);
    expect(warningsIn(lines.join(""))).toEqual(lines.map((_, n) => [n + 1, 17]));
  });
});

describe('asyncFunctions: "all"', () => {
  const all = createTransformer({ asyncFunctions: "all" }).transform;

  test("rewrites every async function, and no call", () => {
    const code = `await 0; export default ${f(1)}; class A { static async *#m() { await 2 } } withAsyncContext(a)`;
    expect(rewritten(code, all)).toEqual([1, 2]);
    expect(all(code).code).toContain("withAsyncContext(a)");
  });

  test.for([
    "async x=>await 1",
    "async\té => await 1",
    "(async/**/function(){await 1})",
    "(async function\nf(){await 1})",
    "async<T>(x:T)=>await 1",
    "({async*g(){await 1}})",
    "({async[k](){await 1}})",
    "({async m // c\n(){await 1}})",
    "({async.5(){await 1}})",
    "({async 1(){await 1}})",
    `({async"a \\"b"(){await 1}})`,
    "({async 'a b' (){await 1}})",
    "class A{async#m(){await 1}}",
    "class A{async m?<T>(){await 1}}",
  ])("finds %j", (code) => expect(rewritten(code, all)).toEqual([1]));

  test("does not parse a file that only has the word", () => {
    expect(all(`script.async = true; set("async", 1); // an async script\n))`)).toBeUndefined();
  });

  test("a comment exempts what follows it", () => {
    const code = `// keepctx-ignore: it is sent to a worker
      export async function a() { await 0; return ${f(0)} }
      send(/*! keepctx-ignore */ ${f(0)}, ${f(1)});
      class A { /** keepctx-ignore */ async m() { await 0 } async n() { "// keepctx-ignore"; await 2 } }`;
    expect(rewritten(code, all)).toEqual([1, 2]);
    expect(all(all(code).code)).toBeUndefined();
  });

  test("a comment exempts a file", () => {
    expect(all(`a(${f(0)}) // keepctx-ignore-file`)).toBeUndefined();
    expect(rewritten(`a(${f(1)}, "// keepctx-ignore-file")`, all)).toEqual([1]);
  });

  test("code that only looks rewritten is rewritten", () => {
    const code = `async () => { const s = open(); try { s.resume(); await 1 } finally { s.exit() } }`;
    expect(rewritten(code, all)).toEqual([1]);
  });
});
