// For a long run: FUZZ_RUNS=100000 FUZZ_SEED=7 npx vitest run test/conformance/fuzz
import fc from "fast-check";
import { expect, test } from "vitest";
import { actualTrace, compile, expectedTrace, hasUsing, sourceOf } from "./oracle.js";
import { programs } from "./programs.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 400);
const seed = Number(process.env.FUZZ_SEED ?? 1);

test("random programs equal AsyncLocalStorage", { timeout: 60_000 + numRuns * 100 }, async () => {
  const sameTrace = fc.asyncProperty(programs({ using: hasUsing }), async (body) => {
    const source = sourceOf(body);
    expect(await actualTrace(compile(source))).toEqual(await expectedTrace(source));
  });
  await fc.assert(sameTrace, { numRuns, seed });
});
