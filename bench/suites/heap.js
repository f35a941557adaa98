import { atMost } from "../harness/report.js";
import { withLibrary } from "../harness/subject.js";

const STEPS = 100_000;
const ROUNDS = 10;

async function growth(library, workload) {
  const subject = await withLibrary(library, workload, { steps: STEPS })();
  try {
    const before = await subject.measure();
    let after;
    for (let round = 0; round < ROUNDS; round++) after = await subject.measure();
    return { ratio: after / before, amount: after / 1e6 };
  } finally {
    await subject.stop();
  }
}

export default async function* () {
  const rows = [];
  for (const [name, workload] of [
    ["Finished tasks", "finished-tasks"],
    ["Nested re-entries from callbacks", "re-entries"],
  ]) {
    const budget = atMost(1.05);
    const AsyncLocalStorage = await growth("AsyncLocalStorage", workload);
    rows.push(
      { name, budget, figures: { keepctx: await growth("keepctx", workload) } },
      {
        name: `${name}, \`asyncContext\``,
        budget,
        figures: { keepctx: await growth("asyncContext", workload), AsyncLocalStorage },
      },
    );
  }
  yield {
    title: "Heap",
    caption: "The live heap after a million steps, against the heap before them.",
    unit: "MB",
    rows,
  };
}
