// The lint config that `createPlugins` gives a library's users.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Linter } from "eslint";
import { createPlugins } from "../../../dist/plugin.js";

const CODE = `
  import { defineJob, useJob } from "@acme/jobs";
  defineJob(async () => (await 0, useJob()));
  export async function helper() { await 0; useJob(); }`;

const RULE = "@acme/jobs/no-use-after-await";
const lint = (...config) => new Linter().verify(CODE, config, "src/a.js");
const linesOf = (reports) => reports.map(({ line }) => line);

const all = createPlugins("@acme/jobs");
const narrow = createPlugins("@acme/jobs", { objectDefinitions: { defineQueue: ["run"] } });

test("it reports nothing where the plugin rewrites every function", () => {
  assert.deepEqual(lint(all.eslint(), all.eslint()), []);
});

test("a user's own options for the rule add to the library's", () => {
  assert.deepEqual(lint(all.eslint(), { rules: { [RULE]: ["warn", { allow: ["useId"] }] } }), []);
  assert.deepEqual(linesOf(lint(narrow.eslint())), [3, 4]);
  assert.deepEqual(linesOf(lint(narrow.eslint({ wrappers: ["defineJob"] }))), [4]);
  assert.deepEqual(lint(narrow.eslint({ allow: ["useJob"] })), []);
});

test("no advice or suggestion needs keepctx", () => {
  const [{ ruleId, message, suggestions }] = lint(narrow.eslint());
  assert.equal(ruleId, RULE);
  assert.match(message, /one of the wrappers in the options/);
  assert.equal(suggestions, undefined);
});

test("it reports in a file that the plugin leaves alone", () => {
  for (const options of [{ exclude: /a\.js$/ }, { include: "lib/**" }]) {
    const reports = lint(all.eslint(options));
    assert.deepEqual(linesOf(reports), [3, 4]);
    assert.match(reports[0].message, /await on line 3, .* change include or exclude/);
  }
});

test("a bad option is refused in the library's name", () => {
  for (const options of [{ allow: 1 }, { exlude: "a" }]) {
    assert.throws(() => lint(all.eslint(options)), /\[@acme\/jobs\] KEEPCTX_BAD_OPTION: /);
  }
});

test("a misspelt option of the rule is shown its right name", () => {
  assert.throws(() => lint(all.eslint({ composable: [] })), /The options are .*composables, allow/);
});
