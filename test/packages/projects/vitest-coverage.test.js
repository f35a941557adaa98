import { SUBJECT } from "./harness/coverage-subject.js";
import { pluginSource, testProject } from "./harness/index.js";

const TEST = `
  import { test } from "vitest";
  import { probe } from "./probe.js";
  test.each(["plain.js", "typed.ts", "marked.ts"])("%s", async (file) => {
    const { load, short, wrapped, loops, hinted } = await import(/* @vite-ignore */ "./" + file);
    await Promise.all([load(), short(1), wrapped(), hinted(), Array.fromAsync(loops([["a", 1]]))]);
  });
  test("probe", async () => console.log(await probe()));`;

const measure = (provider) => async (app) => {
  const output = await app.run(`vitest run --coverage --coverage.provider=${provider}`);
  const files = JSON.parse(app.read("coverage/coverage-final.json"));
  const countsOf = ({ path, statementMap, s, f, b }) => ({
    path,
    statements: Object.keys(s).map((key) => `line ${statementMap[key].start.line}: ${s[key]}`),
    functions: Object.values(f),
    branches: Object.values(b),
  });
  return { report: /\[tasks.*/.exec(output)[0], counts: Object.values(files).map(countsOf) };
};

testProject("Coverage under Vitest", {
  needsBrowser: false,
  files(options) {
    const { imports, plugin } = pluginSource("vite", options);
    const subject = options ? SUBJECT.replace("./no-wrapper.js", "keepctx") : SUBJECT;
    return {
      "vitest.config.js": `${imports}
        const coverage = { include: ["src/{plain,typed,marked,untested}.*"], reporter: ["json"] };
        export default { plugins: [${plugin}], test: { pool: "threads", coverage } };`,
      "src/no-wrapper.js": "export const withAsyncContext = (callback) => callback;",
      "src/plain.js": subject,
      "src/typed.ts": subject,
      // For its comment's sake, this one is rewritten before anything else reads it.
      "src/marked.ts": `${subject}\n// keepctx-ignore\nexport const exempt = async () => await 0;`,
      "src/untested.js": subject,
      "src/all.test.js": TEST,
    };
  },
  stages: { v8: measure("v8"), istanbul: measure("istanbul") },
});
