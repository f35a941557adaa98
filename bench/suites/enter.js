import { byName, compare } from "../harness/compare.js";
import { PEERS, UNCTX } from "../harness/libraries.js";
import { atMost } from "../harness/report.js";
import { withLibrary } from "../harness/subject.js";

const libraries = ["keepctx", ...PEERS];

async function wholeTask(name, contexts, budget) {
  const figure = await compare(
    byName(["bare", ...libraries], (library) => withLibrary(library, "enter", { contexts })),
  );
  return { name, budget, figures: byName(libraries, (library) => figure(library, "bare")) };
}

export default async function* () {
  const figure = await compare(
    byName(libraries, (library) => withLibrary(library, "call", { calls: 200_000 })),
  );
  yield {
    title: "Synchronous call",
    caption: "A `call` and a `use()`, against unctx's.",
    unit: "ns",
    rows: UNCTX.map((baseline) => ({
      name: `Against ${baseline}`,
      budget: atMost(2),
      figures: byName(libraries, (library) => figure(library, baseline)),
    })),
  };

  yield {
    title: "Entering contexts",
    caption:
      "A whole task (`callAsync`, one await, one `use()`), against the task with no context.",
    unit: "ns",
    rows: [
      await wholeTask("1 context", 1, atMost(2)),
      await wholeTask("10 contexts", 10, atMost(6)),
    ],
  };
}
