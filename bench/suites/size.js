import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { byName } from "../harness/compare.js";
import { LIBRARIES, UNCTX } from "../harness/libraries.js";
import { atMost } from "../harness/report.js";

const specifier = (url) => JSON.stringify(fileURLToPath(url));
const entry = (name) => specifier(import.meta.resolve(`../../dist/${name}.js`));

const exporting = (names) =>
  byName(
    ["keepctx", ...UNCTX],
    (library) => `export ${names} from ${specifier(LIBRARIES[library].runtime)}`,
  );

function againstBudget(name, sources, budget) {
  const figures = byName(Object.keys(sources), (library) => {
    const stdin = { contents: sources[library], resolveDir: import.meta.dirname };
    const bundle = buildSync({ stdin, bundle: true, minify: true, format: "esm", write: false });
    const amount = gzipSync(bundle.outputFiles[0].contents).length;
    return { ratio: amount / budget, amount };
  });
  return { name: `${name}, ${budget.toLocaleString("en-US")} B`, budget: atMost(1), figures };
}

export default async function* () {
  yield {
    title: "Size",
    caption: "Bundled for a browser by esbuild, minified and gzipped, against the budget.",
    unit: "B",
    rows: [
      againstBudget("`createContext`", exporting("{ createContext }"), 2400),
      againstBudget("The main entry", exporting("*"), 3200),
      againstBudget(
        "`async-hooks` and `polyfill`",
        {
          keepctx: `import ${entry("polyfill")}; export * from ${entry("async-hooks")}`,
          "zone.js": `import "zone.js"`,
        },
        6500,
      ),
    ],
  };
}
