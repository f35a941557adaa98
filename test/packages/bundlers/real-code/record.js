// Runs each scenario as three concurrent tasks beside a bystander, and prints what they saw.
//
//   node BUNDLE_OF_THIS_FILE node|keepctx ORIGIN
import { AsyncLocalStorage } from "node:async_hooks";
import { bind, createContext } from "keepctx";
import { scenarios } from "./scenarios.js";

const [carrier, origin] = process.argv.slice(2);
const context = carrier === "node" ? new AsyncLocalStorage() : createContext();
const read = () => (carrier === "node" ? context.getStore() : context.tryUse()) ?? null;

async function recordTask(scenario, name) {
  const steps = [];
  const log = (value) => (steps.push([value, read()]), value);
  return {
    result: await context.run(name, () =>
      scenario(log, origin, carrier === "node" ? AsyncLocalStorage.bind : bind),
    ),
    steps,
  };
}

// keepctx-ignore: transformed, the bystander would enter its own empty frame and see no leak.
async function watch(seen, isDone) {
  while (!isDone()) {
    for (let tick = 0; tick < 50; tick++) seen.add((await tick, read()));
    await new Promise((resolve) => setImmediate(resolve));
  }
}

const records = {};
for (const [name, scenario] of Object.entries(scenarios)) {
  const seen = new Set();
  const watching = watch(seen, () => name in records);
  const tasks = await Promise.all(["A", "B", "C"].map((task) => recordTask(scenario, task)));
  records[name] = { tasks, bystander: [...seen] };
  await watching;
}
console.log(JSON.stringify(records));
