import { useAllCores, useFirstCore } from "./cores.js";

/**
 * @typedef {() => Promise<{ measure(): Promise<number>, stop(): unknown }>} Subject
 *   Starts what is measured: a process, a page, a server. `measure` runs one short round, checks its
 *   results, and gives its cost.
 */

/** A subject that has taken this long over a series of rounds sits out the rest of it. */
const PATIENCE_MS = 2000;
const FEWEST_ROUNDS = 3;

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/**
 * A machine's speed drifts for seconds at a time, so the subjects take turns and only costs from
 * the same round are divided. Processes differ in what the compiler makes of them, so the rounds
 * are spread over several launches.
 *
 * @param {Record<string, Subject>} subjects
 * @returns {Promise<(name: string, baseline: string, pick?: Function) => import("./report.js").Figure>}
 *   Where a round gives several measures, `pick` chooses one.
 */
export async function compare(subjects, options = {}) {
  const { launches = 3, warmUps = 8, rounds = 21, patienceMs = PATIENCE_MS } = options;
  const samples = [];
  for (let launch = 0; launch < launches; launch++) {
    const running = [];
    try {
      for (const [name, start] of Object.entries(subjects)) {
        running.push({ name, subject: await start() });
      }
      await takeTurns(running, warmUps, patienceMs);
      samples.push(...(await takeTurns(running, rounds, patienceMs)));
    } finally {
      await Promise.all(running.map(({ subject }) => subject.stop()));
    }
  }
  return figuresOf(samples);
}

/**
 * For jobs that last as long as the machine's speed does, so that turns would not even it out. All
 * run at once on one core, and each gives its own processor time.
 *
 * @param {Record<string, () => Promise<number>>} jobs
 */
export async function compareAtOnce(jobs, rounds) {
  const samples = [];
  useFirstCore();
  try {
    while (samples.length < rounds) {
      const running = Object.entries(jobs).map(async ([name, job]) => [name, await job()]);
      samples.push(Object.fromEntries(await Promise.all(running)));
    }
  } finally {
    useAllCores();
  }
  return figuresOf(samples);
}

function figuresOf(samples) {
  return (name, baseline, pick = (cost) => cost) => {
    const shared = samples.filter((costs) => name in costs && baseline in costs);
    return {
      ratio: median(shared.map((costs) => pick(costs[name]) / pick(costs[baseline]))),
      amount: median(shared.map((costs) => pick(costs[name]))),
    };
  };
}

async function takeTurns(running, rounds, patienceMs) {
  const turns = running.map((entry) => ({ ...entry, spentMs: 0 }));
  const samples = [];
  for (let round = 0; round < rounds; round++) {
    const costs = {};
    // Reversed each round, so that no subject always follows the same one.
    for (const turn of turns.reverse()) {
      if (round >= FEWEST_ROUNDS && turn.spentMs > patienceMs) continue;
      const start = performance.now();
      costs[turn.name] = await turn.subject.measure();
      turn.spentMs += performance.now() - start;
    }
    samples.push(costs);
  }
  return samples;
}

/** `{ a: make("a"), b: make("b") }` from `["a", "b"]`. */
export const byName = (names, make) => Object.fromEntries(names.map((name) => [name, make(name)]));
