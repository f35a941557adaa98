// A step is one await and one use(), with no async call, which costs most when it is compiled away.
import { use } from "library";

export default async function task(signal, value, steps) {
  let right = 0;
  for (let i = 0; i < steps; i++) {
    await signal;
    if (use(value) === value) right++;
  }
  return right;
}
