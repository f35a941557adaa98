import { createContext } from "keepctx";
import { createTransformer } from "keepctx/transform";
import { expect, test } from "vitest";
import { checkRewrites, f, rewritten, shouldTransform, transform, warnedOf } from "./support.js";

checkRewrites({
  "run and call": `user.run({ a: g(1, 2) }, ${f(1)}, ${f(0)}); user?.call<A>(${f(0)}, (${f(2)}))`,
  "call alone": `user.call("a", ${f(1)}); user.call(\n  b,\n  ${f(2)},\n); other.apply(a, ${f(0)})`,
  "callbacks of run by name": `const a = ${f(1)}, b = ${f(2)}, c = ${f(0)}; user.run(v, a, 7); user.run(v, () => b()); run(v, c)`,
  "callbacks of a context's call by name": `const a = ${f(1)}, b = ${f(2)}, c = ${f(0)}; userCtx.call(v, a); userCtx.call(v, () => b()); fn.call(v, c)`,
  "a context of any name": `import { createContext } from "keepctx"; const user = createContext(), a = ${f(1)}, b = ${f(2)}; user.call(v, () => a(b))`,
  "methods taken from a new context": `import { createContext } from "keepctx"; const { run: enter, call } = createContext(), a = ${f(1)}; enter(v, ${f(2)}); call(v, () => a())`,
  "a context with no name": `import { getContext } from "keepctx"; const a = ${f(1)}, b = ${f(2)}, c = ${f(0)}; getContext("a").call(v, () => a(b)); make().call(v, c)`,
  "a context from another module": `import { user } from "./user.js"; const a = ${f(1)}, b = ${f(2)}, c = ${f(0)}; user.call(make(1), () => a(b)); each.call(list, (item) => c(item))`,
  "a call with a comment": `user.call(v, // why\n  async () => { await 1; await 2 })`,
  "run with a type argument": `const a = ${f(1)}, b = ${f(2)}; user.run<A>(v, () => a(b))`,
  "detached methods": `const { run } = user, enter = ctx.call, a = ${f(1)}; run(v, ${f(2)}); enter(v, a)`,
});

test("tasks keep their own value, as with AsyncLocalStorage", async () => {
  const source = `async function load(id) { await 0; return [id, user.tryUse()]; }
    return Promise.all([
      user.run("a", load, 1),
      user.call("b", async () => [await 2, user.tryUse()]),
      user.run("c", () => load(3)),
      user.callAsync("d", () => load(4)),
      load(5),
    ]);`;
  const run = (code, options) => new Function("user", code)(createContext(options));
  const expected = await run(source, { asyncContext: true });
  expect(await run(transform(source).code)).toEqual(expected);
  expect(await run(source)).not.toEqual(expected);
});

test("they bring no import, no argument and no warning", () => {
  const source = `import { far } from "x"; ctx.run(v, far); ctx.call(v, ${f(1)});`;
  const { code } = transform(source);
  expect(code.match(/import|,1\)/g)).toEqual(["import"]);
  expect(warnedOf(source)).toEqual([]);
});

test("a helperModule is imported only where there is a sign of a context", () => {
  const named = createTransformer({ helperModule: "./helper.js" }).transform;
  expect(rewritten(`queue.run(job, ${f(1)})`, named)).toEqual([1]);
  expect(named(`queue.run(job, ${f(1)})`).code).not.toContain("./helper.js");
  expect(named(`ctx.run(job, ${f(1)})`).code).toContain("./helper.js");
});

test("code that only they select never fails a build", () => {
  const source = `fn.call(this, ${f(1)}); opaque type A = B;`;
  expect(transform(source)).toBeUndefined();
  expect(() => transform(`${source} ctx.callAsync()`)).toThrow(SyntaxError);
});

test("an ordinary call beside a context needs no parse", () => {
  const source = `import { createContext } from "keepctx"; const user: A<B> = createContext(), a = ${f(1)};`;
  expect(shouldTransform(`${source} hasOwn.call(o, a)`)).toBe(false);
  expect(rewritten(`${source} user.call(o, a)`)).toEqual([1]);
});

test("a list that leaves out callAsync leaves them out too", () => {
  const listed = createTransformer({ asyncFunctions: ["wrap"] });
  expect(rewritten(`ctx.run(v, ${f(0)}); wrap(${f(1)})`, listed.transform)).toEqual([1]);
});

test("in a dependency, they select only where the file imports the runtime", () => {
  const source = `export default () => schema.run(payload, async () => await 1)`;
  const filename = "/app/node_modules/schema/index.js";
  expect(transform(source, { filename })).toBeUndefined();
  expect(transform(`import "keepctx"; ${source}`, { filename }).code).toContain(".suspend(1)");
  expect(transform(source, { filename: "/app/index.js" }).code).toContain(".suspend(1)");
});
