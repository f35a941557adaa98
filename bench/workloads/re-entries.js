// Bytes of live heap after `steps` more re-entries. Each callback enters the context again and
// queues the next, and the chain goes on from round to round, so all that it holds is counted.
import assert from "node:assert/strict";
import { bind, createContext } from "library";

const { steps, options } = JSON.parse(process.argv[2]);
const { use, run } = createContext(options);

let depth = 0;
let open;
let endRound;
const nextRound = () => new Promise((resolve) => (open = resolve));

function reenter() {
  assert.equal(use().depth, depth);
  run({ depth: ++depth }, () => {
    if (depth % steps) return queueMicrotask(bind(reenter));
    nextRound().then(bind(reenter));
    endRound();
  });
}

run({ depth }, () => nextRound().then(bind(reenter)));

export default async function round() {
  await new Promise((resolve) => {
    endRound = resolve;
    open();
  });
  gc();
  return process.memoryUsage().heapUsed;
}
