import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { noBrowser as skip } from "../../support/browser.js";
import { inChromium, onNode } from "./hosts.js";

/** Gives Node's result, once Chromium has matched it with the recipe and missed it without. */
async function compare(name) {
  const program = `import { result } from "./fixtures/${name}.js"; export default result`;
  const expected = await onNode(program);
  assert.deepEqual(await inChromium(`import "./recipes/${name}.js"; ${program}`), expected);
  assert.notDeepEqual(await inChromium(program), expected);
  return expected;
}

test("LangGraph interrupts, nests config and runs tasks as on Node", { skip }, async () => {
  const result = await compare("langgraph");
  assert.deepEqual(result[1], ["Go on, bob?", "bob: yes from bob"]);
  assert.deepEqual(result[5], ["Hello, cy", "Hello, cy,Hello, cy: yes from cy"]);
});

test("the OpenAI Agents SDK traces concurrent runs as on Node", { skip }, async () => {
  const { outputs, spans } = await compare("openai-agents");
  assert.deepEqual(outputs, ["ada is done", "bob is done", "cy is done"]);
  assert.equal(spans.filter((path) => /^(\w+) > .*\1_tool > \1_step$/.test(path)).length, 3);
});

test("the docs show the recipes that these tests run", () => {
  const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
  const page = read("../../../docs/sdks.md");
  for (const name of ["sentry", "langgraph", "openai-agents"]) {
    assert.ok(page.includes(`\`\`\`js\n${read(`recipes/${name}.js`)}\`\`\``), name);
  }
});
