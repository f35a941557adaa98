import { testProject } from "./harness/index.js";
import { SUBJECT } from "./harness/coverage-subject.js";

const TEST = `
  import { probe } from "./probe.js";
  import { load, short, wrapped, loops, hinted } from "./subject.js";
  import { mocked } from "./mocked.js";
  jest.mock("./mocked.js", () => ({ mocked: async () => await 1 }));

  test("subject", async () => {
    await Promise.all([load(), short(1), wrapped(), hinted(), mocked(), Array.fromAsync(loops([["a", 1]]))]);
  });
  test("a snapshot", async () => { expect(await load()).toMatchInlineSnapshot(); });
  test("report", async () => {
    await 0; const place = /all.test.js:\\d+:\\d+/.exec(new Error().stack);
    process.stdout.write(place + (await probe()));
  });`;

testProject("Coverage under Jest", {
  needsBrowser: false,
  polyfill: false,
  files: (options) => ({
    "package.json": JSON.stringify({
      jest: { collectCoverageFrom: ["src/{subject,untested}.js"], prettierPath: null },
    }),
    "babel.config.js": `module.exports = ${JSON.stringify({
      presets: [["@babel/preset-env", { targets: { node: "current" } }]],
      plugins: options ? [["keepctx/babel", options]] : [],
    })}`,
    "src/no-wrapper.js": "export const withAsyncContext = (callback) => callback;",
    "src/subject.js": options ? SUBJECT.replace("./no-wrapper.js", "keepctx") : SUBJECT,
    "src/untested.js": SUBJECT,
    "src/mocked.js": 'throw new Error("The mock was not hoisted")',
    "src/all.test.js": TEST,
  }),
  stages: {
    async istanbul(app) {
      const flags = "--coverage --coverageReporters=json --ci=false --cacheDirectory=cache";
      const printed = await app.run(`jest --runInBand --no-watchman ${flags}`);
      const files = Object.values(JSON.parse(app.read("coverage/coverage-final.json")));
      return {
        printed,
        coverage: files.map((coverage) => ({ ...coverage, hash: null })),
        test: app.read("src/all.test.js"),
      };
    },
  },
});
