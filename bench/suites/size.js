import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { byName } from "../harness/compare.js";
import { LIBRARIES, UNCTX } from "../harness/libraries.js";
import { atMost } from "../harness/report.js";

function againstBudget(name, exports, budget) {
  const figures = byName(["keepctx", ...UNCTX], (library) => {
    const entry = JSON.stringify(fileURLToPath(LIBRARIES[library].runtime));
    const stdin = { contents: `export ${exports} from ${entry}`, resolveDir: import.meta.dirname };
    const bundle = buildSync({ stdin, bundle: true, minify: true, format: "esm", write: false });
    const amount = gzipSync(bundle.outputFiles[0].contents).length;
    return { ratio: amount / budget, amount };
  });
  return { name: `${name}, ${budget.toLocaleString("en-US")} B`, target: atMost(1), figures };
}

export default async function* () {
  yield {
    title: "Size",
    caption: "Bundled for a browser by esbuild, minified and gzipped, against the budget.",
    unit: "B",
    rows: [
      againstBudget("`createContext`", "{ createContext }", 1200),
      againstBudget("The main entry", "*", 2500),
    ],
  };
}
