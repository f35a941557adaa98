// Nanoseconds for a whole task: entering its contexts, one await, one use(), and leaving.
import assert from "node:assert/strict";
import { createContext } from "library";
import { now } from "../harness/clock.js";

const { contexts, options } = JSON.parse(process.argv[2]);
const TASKS = 10_000;

const chain = Array.from({ length: contexts }, () => createContext(options));

function start(value, depth) {
  const { use, callAsync } = chain[depth];
  if (depth > 0) return callAsync(value, () => start(value, depth - 1));
  return callAsync(value, async () => {
    await Promise.resolve();
    return use(value).id;
  });
}

export default async function round() {
  let right = 0;
  const startedAt = now();
  for (let id = 0; id < TASKS; id++) if ((await start({ id }, contexts - 1)) === id) right++;
  const elapsed = now() - startedAt;
  assert.equal(right, TASKS);
  return (elapsed * 1e6) / TASKS;
}
