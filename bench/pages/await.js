// A step is one await and one use().
import { use } from "library";

const step = async () => {};

export default async function task(signal, value, steps) {
  await signal;
  let right = 0;
  for (let i = 0; i < steps; i++) {
    await step();
    if (use(value) === value) right++;
  }
  return right;
}
