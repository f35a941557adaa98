import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inEachBrowser, onNode, page } from "./hosts.js";

/** A browser must match Node's result with the recipe, and miss it without. */
function compare(title, name, check, bareSetUp = "") {
  const program = `import { result } from "./fixtures/${name}.js"; export default result`;
  const pages = {
    recipe: page(`import "./recipes/${name}.js"; ${program}`),
    bare: page(bareSetUp + program),
  };
  let expected;
  inEachBrowser(title, pages, async (_, { recipe, bare }) => {
    expected ??= await onNode(program);
    assert.deepEqual(recipe, expected);
    assert.notDeepEqual(bare, expected);
    check(recipe);
  });
}

compare("LangGraph interrupts, nests config and runs tasks as on Node", "langgraph", (result) => {
  assert.deepEqual(result[1], ["Go on, bob?", "bob: yes from bob"]);
  assert.deepEqual(result[5], ["Hello, cy", "Hello, cy,Hello, cy: yes from cy"]);
});

function checkAgents({ outputs, spans }) {
  assert.deepEqual(outputs, ["ada is done", "bob is done", "cy is done"]);
  assert.equal(spans.filter((path) => /^(\w+) > .*\1_tool > \1_step$/.test(path)).length, 3);
}

compare(
  "the OpenAI Agents SDK traces concurrent runs as on Node",
  "openai-agents",
  checkAgents,
  `import "./fixtures/openai-tracing.js";`,
);

test("the docs show the recipes that these tests run", () => {
  const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
  const page = read("../../../docs/sdks.md");
  for (const name of ["sentry", "langgraph", "openai-agents"]) {
    assert.ok(page.includes(`\`\`\`js\n${read(`recipes/${name}.js`)}\`\`\``), name);
  }
});
