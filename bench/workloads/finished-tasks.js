// Bytes of live heap after `steps` more tasks have finished, half of them by throwing.
import assert from "node:assert/strict";
import { createContext } from "library";

const { steps, options } = JSON.parse(process.argv[2]);
const IN_FLIGHT = 10;
const { use, callAsync } = createContext(options);

async function work() {
  for (let id = 0; id < steps / IN_FLIGHT; id++) {
    const value = { id };
    const seen = await callAsync(value, async () => {
      await Promise.resolve();
      if (id % 2) throw use();
      return use();
    }).catch((thrown) => thrown);
    assert.equal(seen, value);
  }
}

export default async function round() {
  await Promise.all(Array.from({ length: IN_FLIGHT }, work));
  gc();
  return process.memoryUsage().heapUsed;
}
