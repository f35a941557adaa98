import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { createContext } from "../../../dist/index.js";
import { bodies, check, withImports } from "./cases.js";
import { grammar, numbered, settings } from "./grammar.js";
import { reported } from "./lint.js";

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
    "{ await using a = b; useA(); await using c = d; useB(); } useLost();",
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

// Every condition is a fresh choice and every call may throw, so each path in the text can happen.
const FLOW = grammar(
  {
    e: [
      "use#()",
      "use#()",
      "(await settle())",
      "use#(<e>, <e>)",
      "(pick() && <e>)",
      "(pick() ? <e> : <e>)",
      "[0].map(() => use#())",
      "({ a = <e> } = [<e>, pick() ? {} : { a: 1 }][1])",
    ],
    s: [
      "<e>;",
      "{ <s> <s> }",
      "if (pick()) { <s> } else { <s> }",
      "if (pick()) { <s> <jump> }",
      "while (pick()) { <s> if (pick()) { <s> <leave> } <s> }",
      "do { <s> <leave> } while (pick());",
      "for (<e>; pick(); <e>) { <s> }",
      "for await (a of pick() ? [] : [0]) { <s> }",
      "switch (pick()) { case true: <s> if (pick()) break; default: <s> }",
      "try { pick(); <s> } catch { <s> }",
      "try { pick(); <s> } finally { <s> }",
    ],
    jump: ["return;", "throw 0;", "break all;"],
    leave: ["break;", "continue;", "<jump>"],
  },
  2,
);

const AsyncFunction = (async () => {}).constructor;

/**
 * Runs `body` until each choice has gone both ways in each situation, and names the calls that had
 * no context. A situation is a place, whether context is there, and how each `finally` was entered.
 */
async function findLost(body) {
  const context = createContext();
  const names = body.match(/useN\d+/g);
  const placed = body
    .replace(/(pick|settle)\(\)/g, (_, name, place) => `${name}(${place})`)
    .replace(/finally \{/g, (text, place) => `${text} enter(${place});`);
  const program = new AsyncFunction("pick", "settle", "enter", ...names, placed);
  const lost = new Set();
  const situations = new Set();
  const queue = [[]];

  for (const planned of queue) {
    const made = [];
    const entries = {};
    let last;
    function choose(place) {
      const situation = JSON.stringify([place, context.tryUse(), entries]);
      if (!situations.has(situation)) queue.push([...made, true]);
      situations.add(situation);
      made.push(planned[made.length] ?? false);
      last = [place, made.at(-1)];
      return made.at(-1);
    }
    function mayThrow(place) {
      if (choose(`throw ${place}`)) throw 0;
    }
    const pick = (place) => (mayThrow(place), choose(place));
    const settle = (place) => (mayThrow(place), choose(place) ? Promise.reject() : 0);
    const enter = (place) => (entries[place] = last);
    const uses = names.map((name) => () => (context.tryUse() ?? lost.add(name), mayThrow(name)));
    await context.call(true, () => program(pick, settle, enter, ...uses)).catch(() => {});
  }
  return names.filter((name) => lost.has(name));
}

test("reports just the calls that lose context in some run", async () => {
  const seen = { lost: 0, kept: 0 };
  const property = fc.asyncProperty(FLOW.s, FLOW.s, async (first, second) => {
    const body = numbered(`let a; all: { ${first} ${second} } use#();`);
    const lost = await findLost(body);
    assert.deepEqual(reported(`async () => { ${body} }`), lost, body);
    seen.lost += lost.length;
    seen.kept += body.match(/useN/g).length - lost.length;
  });
  await fc.assert(property, settings);
  assert(seen.lost > 50 && seen.kept > 50, JSON.stringify(seen));
});
