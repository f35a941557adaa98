import assert from "node:assert/strict";
import { Session } from "node:inspector/promises";
import { after, test } from "node:test";

const session = new Session();
session.connect();
after(() => session.disconnect());
await session.post("Profiler.enable");
await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
// Only code that is compiled from here on has its blocks counted.
const { lint } = await import("./lint.js");

/** How many blocks of keepctx's code ran: unlike time, that is the same on every machine. */
async function stepsFor(code) {
  await session.post("Profiler.takePreciseCoverage");
  lint(code, { wrappers: ["defineJob"] });
  const { result } = await session.post("Profiler.takePreciseCoverage");
  return result
    .filter(({ url }) => url.includes("/dist/") && !url.includes("/node_modules/"))
    .flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges))
    .reduce((sum, { count }) => sum + count, 0);
}

for (const [shape, before, part, end = ""] of [
  [
    "functions with a suggestion",
    `import { ctx } from "a";`,
    "async function f#() { await a; ctx.use(); }",
  ],
  ["methods", "class A {", "async m#() { await a; useA(); }", "}"],
  ["calls in one function", "async () => { await a;", "useA(); [0].map(() => useB());", "}"],
  ["disposals", "async () => {", "await using a# = useA();", "}"],
  ["values of one variable", "async () => { await a;", "useA = a#; useA();", "}"],
  [
    "methods that call each other",
    "const api = {",
    "async m#() { await a; this.m1#(); }, n#: ctx.callAsync(v, () => api.m#()),",
    "}",
  ],
  ["wrapper calls", "", "defineJob(a).b(async () => { await a; useA(); });"],
]) {
  test(`ten times the ${shape} take about ten times the steps`, async () => {
    const repeat = (length) => Array.from({ length }, (_, n) => part.replaceAll("#", n)).join("\n");
    const small = await stepsFor(before + repeat(50) + end);
    const ratio = (await stepsFor(before + repeat(500) + end)) / small;
    assert(ratio > 5 && ratio < 13, String(ratio));
  });
}
