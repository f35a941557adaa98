// A step is one awaited call of an async function that awaits once and returns what use() gives.
import { use } from "library";

async function read(expected) {
  // oxlint-disable-next-line unicorn/no-unnecessary-await -- The cheapest await there is.
  await null;
  return use(expected);
}

export default async function task(signal, value, steps) {
  await signal;
  let right = 0;
  for (let i = 0; i < steps; i++) if ((await read(value)) === value) right++;
  return right;
}
