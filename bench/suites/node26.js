import { byName, compare } from "../harness/compare.js";
import { atMost } from "../harness/report.js";
import { withLibrary } from "../harness/subject.js";

const AWAITS = 200_000;
const LAUNCHES = { launches: 9, warmUps: 5, rounds: 7 };
const LIBRARIES = ["keepctx", "AsyncLocalStorage", "asyncContext", 'asyncContext, "all"'];

export default async function* () {
  const rows = [];
  const budgeted = [];
  for (const tasks of [1, 100, 10_000]) {
    const subject = (library) => withLibrary(library, "await", { tasks, awaits: AWAITS }, "26");
    const figure = await compare(byName(["bare", ...LIBRARIES], subject), LAUNCHES);
    const name = `${tasks.toLocaleString("en-US")} ${tasks === 1 ? "task" : "tasks"}`;
    rows.push({ name, figures: byName(LIBRARIES, (library) => figure(library, "bare")) });
    budgeted.push({
      name,
      budget: atMost(1.15),
      goal: atMost(1),
      figures: { keepctx: figure('asyncContext, "all"', "AsyncLocalStorage") },
    });
  }
  yield {
    title: "Await on Node 26",
    caption: "An await and a `use()`, against a bare await.",
    unit: "ns",
    rows,
  };
  yield {
    title: '`asyncContext` with `"all"` on Node 26',
    caption: "The same, against `AsyncLocalStorage` alone.",
    unit: "ns",
    rows: budgeted,
  };
}
