// Nanoseconds for one await and one use(). The tasks stay in flight from round to round.
import assert from "node:assert/strict";
import { createContext } from "library";
import { now } from "../harness/clock.js";

const { tasks, awaits, contexts = 1, settled, usesResult, options } = JSON.parse(process.argv[2]);
const awaitsEach = awaits / tasks;

const outerContexts = Array.from({ length: contexts - 1 }, () => createContext(options));
const { use, callAsync } = createContext(options);

const promise = Promise.resolve();
const step = settled ? () => promise : async () => {};

const race = { signal: null, running: 0, right: 0, finish: null };

/** Gives what lets the tasks go once they wait for the signal. */
const newSignal = () => {
  let go;
  race.signal = new Promise((resolve) => (go = resolve));
  return go;
};

const start = (value, depth = 0) =>
  depth < outerContexts.length
    ? outerContexts[depth].callAsync(depth, () => start(value, depth + 1))
    : callAsync(value, async () => {
        for (;;) {
          await race.signal;
          let right = use(value) === value ? 1 : 0;
          for (let i = 1; i < awaitsEach; i++) {
            if (!usesResult) await step();
            else if (await step()) right--;
            if (use(value) === value) right++;
          }
          race.right += right;
          if (--race.running === 0) race.finish(now());
        }
      });

let go = newSignal();
for (let id = 0; id < tasks; id++) start({ id });

export default async function round() {
  const finished = new Promise((finish) =>
    Object.assign(race, { running: tasks, right: 0, finish }),
  );
  go();
  go = newSignal();
  const startedAt = now();
  const elapsed = (await finished) - startedAt;
  assert.equal(race.right, awaits);
  return (elapsed * 1e6) / awaits;
}
