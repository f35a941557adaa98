import { byName, compare } from "../harness/compare.js";
import { inPage } from "../harness/page.js";
import { atLeast, atMost } from "../harness/report.js";

/** Fewer for zone.js, so that its rounds are about as short as the others'. */
const stepsFor = (library) => (library === "zone.js" ? 100_000 : 500_000);

const CASES = [
  { name: "Await, 1 task", workload: "await", tasks: 1 },
  { name: "Await, 100 tasks", workload: "await", tasks: 100 },
  { name: "Await, 10,000 tasks", workload: "await", tasks: 10_000 },
  { name: "Await of one settled promise, 100 tasks", workload: "await-settled", tasks: 100 },
  { name: "Short async function, 100 tasks", workload: "short-function", tasks: 100 },
  { name: "`.then`, 100 tasks", workload: "then", tasks: 100 },
];

async function againstPlain(name, library, workload, budget) {
  const subject = (library) => inPage(library, workload, { tasks: 100, steps: stepsFor(library) });
  const figure = await compare(byName(["keepctx", library], subject));
  return { name, budget, figures: { keepctx: figure(library, "keepctx") } };
}

export default async function* () {
  const againstBare = [];
  const againstZone = [];
  for (const { name, workload, tasks } of CASES) {
    const isAwait = workload.startsWith("await");
    const libraries = [
      "keepctx",
      ...(workload === "then" ? [] : ["keepctx, no polyfill"]),
      ...(isAwait ? ["one variable"] : []),
      "zone.js",
    ];
    const figure = await compare(
      byName(["bare", ...libraries], (library) =>
        inPage(library, workload, { tasks, steps: stepsFor(library) }),
      ),
    );
    const figures = byName(libraries, (library) => figure(library, "bare"));
    againstBare.push({
      name,
      figures,
      budget: atMost(2.2),
      goal: isAwait ? atMost(1.5) : undefined,
    });
    againstZone.push({
      name,
      figures: { keepctx: { ...figures.keepctx, ratio: figure("zone.js", "keepctx").ratio } },
      budget: atLeast(8),
    });
  }

  yield {
    title: "Chromium",
    caption: "A step and a read of the context, against the step in a page with no library.",
    unit: "ns",
    rows: againstBare,
  };
  yield {
    title: "Chromium, beside zone.js",
    caption: "The same steps, as a multiple of zone.js's speed. Higher is better.",
    unit: "ns",
    rows: againstZone,
  };
  yield {
    title: "Chromium, with hooks or a listener",
    caption: "A step with 100 tasks, against the same with the polyfill alone.",
    unit: "ns",
    rows: [
      await againstPlain(
        "Await, once a hook is disabled",
        "keepctx, hook disabled",
        "await",
        atMost(1.1),
      ),
      await againstPlain(
        "`.then`, with an `unhandledrejection` listener",
        "keepctx, listening",
        "then",
        atMost(2),
      ),
    ],
  };
}
