// Nanoseconds for one synchronous call() and one use().
import assert from "node:assert/strict";
import { createContext } from "library";
import { now } from "../harness/clock.js";

const { calls, options } = JSON.parse(process.argv[2]);
const { call, use } = createContext(options);

const values = [{ weight: 1 }, { weight: 3 }];
const weigh = () => use().weight;

function weighAll() {
  let total = 0;
  for (let i = 0; i < calls; i++) total += call(values[i & 1], weigh);
  return total;
}

export default function round() {
  const startedAt = now();
  const total = weighAll();
  const elapsed = now() - startedAt;
  assert.equal(total, calls * 2);
  return (elapsed * 1e6) / calls;
}
