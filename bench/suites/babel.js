import { compare } from "../harness/compare.js";
import { atMost } from "../harness/report.js";
import { inProcess } from "../harness/subject.js";

const WORKLOAD = new URL("../workloads/babel.js", import.meta.url);

const ROUNDS = { time: { launches: 2, rounds: 11 }, memory: { launches: 1, rounds: 3 } };

async function row(name, cost, isVisited) {
  const subject = (usesKeepctx) => inProcess(WORKLOAD, { cost, isVisited, usesKeepctx });
  const figure = await compare(
    { keepctx: subject(true), alone: subject(false) },
    { warmUps: 10, patienceMs: 20_000, ...ROUNDS[cost] },
  );
  const figures = { keepctx: figure("keepctx", "alone"), "Babel alone": figure("alone", "alone") };
  return { name, figures, budget: atMost(3), goal: atMost(1.5) };
}

const table = async (title, cost, unit) => ({
  title,
  caption: 'A module of 300 async functions with "all", against the same config without keepctx.',
  unit,
  rows: [
    await row("No other plugin", cost, false),
    await row("Beside a plugin that visits functions", cost, true),
  ],
});

export default async function* () {
  yield await table("Babel's time", "time", "ms");
  yield await table("Babel's allocations", "memory", "MB");
}
