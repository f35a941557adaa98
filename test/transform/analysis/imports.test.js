// `await import()` has forms of its own, which keep what bundlers look for.
import { describe, expect, test } from "vitest";
import { actualTrace, compile, expectedTrace, sourceOf } from "../../conformance/oracle.js";

/** A real import takes as many ticks as the host likes, so a function takes its place. */
const LOAD = `const load = (name) => name === "bad" ? t.fail() : t.ok({ one: 1, t, Error, list: [2], inner: { three: 3 },
  say(...all) { return t.log([this?.one, ...all]) } });`;
const runnable = (code) => code.replaceAll("import(", "load(");

const M = '(await import("m"))';

const KEPT = [
  `const { one, inner: { three }, ...rest } = await import("m"); t.log(one + three)`,
  `let a = t.log(1), all = await import("m"), b = t.log(all.one)`,
  `const { absent = t.log(1), [t.log("one")]: one, late = await t.ok(2) } = await import("m"); t.log(late)`,
  `const { f = () => {}, C = class {} } = await import("m"); t.log(f.name + C.name)`,
  `const { one } = await import("m")\nt.log(one)`,
  `if (t) var { one } = await import("m"); t.log(one)`,
  `for (let { one } = await import("m"); one < 3; one++) t.log(one)`,
  `const name = "m", { one } = await import(\`\${name}\`, { with: { type: "json" } }); t.log(one)`,
  `let one; ({ one } = await import("m"))\nt.log(one)`,
  `let one; try { if (t) ({ one } = await import("m")); else; t.log(one) } catch {}`,
  `const { one } = await import(\`\${t.ok && { toString: () => t.log("") }}\${await t.ok(t.log("m"))}\`); t.log(one)`,
  `const { one } = await import(t.log(0) ? "bad" : \`\${t.log("m")}\`); t.log(one)`,
  `const { one } = await import("bad")`,
  `try { const { one } = await import("bad") } finally { t.log(1) }`,
  `try { await import("m"); t.log(1); await import("bad") } catch (error) { t.log(error) }`,
  `try { const [two] = ${M}.list; t.log(await import(t.log(two) ? "bad" : "m")) } catch { t.log(3) }`,
  `try { ${M}.one = t.log(1); t.log(delete ${M}.one); ${M}?.say(2); ${M}.say\`3\` } catch {}`,
  `t.log([${M}.one, t.log(2), ${M}["one"]]); return ${M}.one`,
  `t.log(await (async () => ${M}.one)())`,
  `t.log(new ${M}.Error(t.log("made")))`,
  `${M}.say(); (${M}.say)(t.log(1), await t.ok(2), ...[3],); ${M}.say(/*#__PURE__*/ ${M}.one)`,
  `${M}.t.log(1)`,
  `${M}.absent(t.log(1))`,
  `(await import("bad")).say(t.log(1))`,
];

const REWRITTEN = [
  `let one; for (const n of [1, 2]) if (!one) ({ one } = await import("m"))\nelse t.log(one)`,
  `await import("m"); t.log(1)`,
  `let one; t.log(({ one } = await import("m")).one + one)`,
  `const { one } = await import(t.log("m")); t.log(one)`,
  `const { one } = await (t.log(1), import("m")); t.log(one)`,
  `const { list: [two] } = await import("m"); t.log(two)`,
  `const [one = ${M}.one] = []; t.log(one)`,
  `for (var key = await import("m") in { a: 1 }) t.log(key)`,
  `({ one: { set a(value) { t.log(value) } }.a } = await import("m"))`,
  `${M}.one = t.log(1); t.log(${M}.one++); t.log(delete ${M}.one); ({ a: ${M}.one } = { a: t.log(2) })`,
  `${M}?.say(1); ${M}.say?.(2); ${M}.say\`3\`; ${M}[t.log("say")](4)`,
];

describe.for([
  ["stays as it is written", KEPT, true],
  ["is rewritten as any await", REWRITTEN, false],
])("%s", ([, bodies, isKept]) => {
  test.for(bodies)("and equals AsyncLocalStorage: %s", async (body) => {
    for (const source of [sourceOf(LOAD + body), sourceOf(`${LOAD} await 0; ${body}`)]) {
      const code = compile(source);
      expect(code.includes("await import(")).toBe(isKept);
      expect(await actualTrace(runnable(code))).toEqual(await expectedTrace(runnable(source)));
      expect(compile(code, "all")).toBe(code);
    }
  });
});
