import { compare } from "../harness/compare.js";
import { atMost } from "../harness/report.js";
import { inProcess } from "../harness/subject.js";

const WORKLOAD = new URL("../workloads/babel.js", import.meta.url);

async function table(title, cost, unit, options) {
  const figure = await compare(
    {
      keepctx: inProcess(WORKLOAD, { cost, usesKeepctx: true }),
      alone: inProcess(WORKLOAD, { cost, usesKeepctx: false }),
    },
    { warmUps: 10, patienceMs: 20_000, ...options },
  );
  const figures = { keepctx: figure("keepctx", "alone"), "Babel alone": figure("alone", "alone") };
  return {
    title,
    caption: 'With "all", against Babel with no plugin.',
    unit,
    rows: [{ name: "300 async functions", figures, budget: atMost(3), goal: atMost(1.5) }],
  };
}

export default async function* () {
  yield await table("Babel's time", "time", "ms", { launches: 2, rounds: 11 });
  yield await table("Babel's allocations", "memory", "MB", { launches: 1, rounds: 3 });
}
