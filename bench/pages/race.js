import { run } from "library";

/**
 * Lets the harness start tasks, each in a context of its own, and release them together.
 * A task takes its steps once `signal` settles, and gives how many of them read its `value`.
 */
export function race(task) {
  const race = (globalThis.race = {
    lineUp(tasks, steps) {
      race.right = 0;
      const signal = new Promise((go) => (race.go = go));
      for (let id = 0; id < tasks; id++) {
        const value = { id };
        run(value, () => task(signal, value, steps)).then((right) => (race.right += right));
      }
    },
  });
}
