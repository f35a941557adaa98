import { byName, compare } from "../harness/compare.js";
import { UNCTX } from "../harness/libraries.js";
import { atLeast, atMost } from "../harness/report.js";
import { inProcess } from "../harness/subject.js";

const WORKLOAD = new URL("../workloads/transform.js", import.meta.url);
const SIZE = 200_000;

const subject = (parameters) =>
  inProcess(WORKLOAD, { library: "keepctx", size: SIZE, ...parameters });

async function speed(name, parameters, budget) {
  const libraries = ["keepctx", ...UNCTX];
  const figure = await compare(byName(libraries, (library) => subject({ library, ...parameters })));
  const speedOf = (library) => {
    const { ratio, amount } = figure(library, "unctx 3");
    return { ratio: 1 / ratio, amount };
  };
  return { name, budget, figures: byName(libraries, speedOf) };
}

async function tenfold(name, wrapped, cost) {
  // Both get the same amount of text in a round, so both pay for collecting their garbage.
  const figure = await compare(
    {
      small: subject({ wrapped, cost, repeats: 10 }),
      large: subject({ wrapped, cost, size: SIZE * 10 }),
    },
    // The large one's rounds vary with the collector, and are too long for the default patience.
    cost === "time"
      ? { warmUps: 5, rounds: 15, patienceMs: 20_000 }
      : { launches: 1, warmUps: 2, rounds: 3 },
  );
  return { name, budget: atMost(13), figures: { keepctx: figure("large", "small") } };
}

async function noCandidate() {
  const figure = await compare(
    byName(["none", "one"], (wrapped) => subject({ wrapped })),
    { launches: 1 },
  );
  const figures = { keepctx: figure("none", "one") };
  return { name: "No candidate, against one", budget: atMost(0.05), figures };
}

export default async function* () {
  yield {
    title: "Transform speed",
    caption: "A 200 kB module, as a multiple of unctx 3's speed. Higher is better.",
    unit: "ms",
    rows: [
      await speed("One wrapped function", { wrapped: "one" }, atLeast(5)),
      await speed(
        "One wrapped function, in real code",
        { wrapped: "one", isReal: true },
        atLeast(5),
      ),
      await speed("Wrapped functions throughout", { wrapped: "all" }, atLeast(1.1)),
    ],
  };
  yield {
    title: "Transform time by input",
    caption: "Against a 200 kB module.",
    unit: "ms",
    rows: [
      await tenfold("2 MB, one wrapped function", "one", "time"),
      await tenfold("2 MB, wrapped functions throughout", "all", "time"),
      await noCandidate(),
    ],
  };
  yield {
    title: "Transform memory by input",
    caption: "Bytes allocated, against a 200 kB module.",
    unit: "MB",
    rows: [
      await tenfold("2 MB, one wrapped function", "one", "memory"),
      await tenfold("2 MB, wrapped functions throughout", "all", "memory"),
    ],
  };
}
