import { byName, compare } from "../harness/compare.js";
import { PEERS, UNCTX } from "../harness/libraries.js";
import { atMost } from "../harness/report.js";
import { withLibrary } from "../harness/subject.js";

const AWAITS = 200_000;
/** One process can be quicker than the next for its whole life, by more than these margins. */
const MANY_LAUNCHES = { launches: 21, warmUps: 5, rounds: 7 };

async function againstBare(name, parameters, budget) {
  // An await in unctx visits every task in flight, so a full round would take minutes.
  const awaitsFor = (library) => (UNCTX.includes(library) ? AWAITS / 20 : AWAITS);
  const subject = (library) =>
    withLibrary(library, "await", { ...parameters, awaits: awaitsFor(library) });
  async function figuresOf(libraries, options) {
    const figure = await compare(byName(["bare", ...libraries], subject), options);
    return byName(libraries, (library) => figure(library, "bare"));
  }
  const own = await figuresOf(["keepctx"], MANY_LAUNCHES);
  return { name, budget, figures: { ...own, ...(await figuresOf(PEERS)) } };
}

async function tenAgainstOne(library, tasks, awaits) {
  const subject = (contexts) => withLibrary(library, "await", { tasks, awaits, contexts });
  return (await compare({ one: subject(1), ten: subject(10) }, MANY_LAUNCHES))("ten", "one");
}

export default async function* () {
  yield {
    title: "Await",
    caption: "An await and a `use()`, against a bare await.",
    unit: "ns",
    rows: [
      await againstBare("1 task", { tasks: 1 }, atMost(1.3)),
      await againstBare("100 tasks", { tasks: 100 }, atMost(1.3)),
      await againstBare("10,000 tasks", { tasks: 10_000 }, atMost(1.3)),
      await againstBare("1 task, result used", { tasks: 1, usesResult: true }, atMost(1.5)),
      await againstBare("1 task, one settled promise", { tasks: 1, settled: true }, atMost(1.5)),
    ],
  };

  const transformed = async (name, tasks, limits = { budget: atMost(1.1) }) => ({
    name,
    ...limits,
    figures: { keepctx: await tenAgainstOne("keepctx", tasks, AWAITS) },
  });
  yield {
    title: "Ten contexts",
    caption: "An await and a `use()` with ten contexts set, against the same with one.",
    unit: "ns",
    rows: [
      await transformed("Transformed, 1 task", 1),
      await transformed("Transformed, 100 tasks", 100),
      // These outgrow the processor's cache, and where the collector puts them moves the ratio by 0.1.
      await transformed("Transformed, 10,000 tasks", 10_000, {
        budget: atMost(1.2),
        goal: atMost(1.1),
      }),
      {
        name: "`asyncContext`, 100 tasks",
        budget: atMost(1.05),
        figures: {
          keepctx: await tenAgainstOne("asyncContext", 100, AWAITS / 10),
          AsyncLocalStorage: await tenAgainstOne("AsyncLocalStorage", 100, AWAITS / 10),
        },
      },
    ],
  };
}
