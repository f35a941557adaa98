import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

/** Counts the calls that a transform makes: unlike time, that is the same on every machine. */
const COUNT_CALLS = `
  import { Session } from "node:inspector/promises";
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true });
  const { createTransformer } = await import("keepctx/transform");
  for (const count of [50, 500]) {
    await session.post("Profiler.takePreciseCoverage");
    createTransformer().transform("withAsyncContext(async (a) => { await a() });".repeat(count));
    const { result } = await session.post("Profiler.takePreciseCoverage");
    const functions = result.filter(({ url }) => url.includes("/dist/")).flatMap((file) => file.functions);
    console.log(functions.reduce((sum, { ranges }) => sum + ranges[0].count, 0));
  }`;

test("ten times the wrapped functions take about ten times the calls", () => {
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", COUNT_CALLS], {
    encoding: "utf8",
    env: { NO_COLOR: "1" },
  });
  const [small, large] = output.split("\n").map(Number);
  expect(large / small).toBeGreaterThan(5);
  expect(large / small).toBeLessThan(13);
}, 60_000);
