import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { manual } from "../../support/docs.js";
import { bundle, inEachEngine, onNode } from "./hosts.js";

async function prepare(name, bareSetUp = "") {
  const program = `import { result } from "./fixtures/${name}.js"; export default result`;
  return {
    expected: await onNode(program),
    recipe: await bundle(`import "./recipes/${name}.js"; ${program}`),
    bare: await bundle(bareSetUp + program),
  };
}

const langGraph = await prepare("langgraph");
const agents = await prepare("openai-agents", `import "./fixtures/openai-tracing.js";`);

inEachEngine((run) => {
  /** A browser must match Node's result with the recipe, and miss it without. */
  async function compare({ expected, recipe, bare }) {
    assert.deepEqual(await run(recipe), expected);
    assert.notDeepEqual(await run(bare), expected);
    return expected;
  }

  test("LangGraph interrupts, nests config and runs tasks as on Node", async () => {
    const result = await compare(langGraph);
    assert.deepEqual(result[1], ["Go on, bob?", "bob: yes from bob"]);
    assert.deepEqual(result[5], ["Hello, cy", "Hello, cy,Hello, cy: yes from cy"]);
  });

  test("the OpenAI Agents SDK traces concurrent runs as on Node", async () => {
    const { outputs, spans } = await compare(agents);
    assert.deepEqual(outputs, ["ada is done", "bob is done", "cy is done"]);
    assert.equal(spans.filter((path) => /^(\w+) > .*\1_tool > \1_step$/.test(path)).length, 3);
  });
});

test("the docs show the recipes that these tests run", () => {
  const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
  for (const name of ["sentry", "langgraph", "openai-agents"]) {
    assert.ok(manual.includes(`\`\`\`js\n${read(`recipes/${name}.js`)}\`\`\``), name);
  }
});
