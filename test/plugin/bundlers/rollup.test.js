import { describe, expect, test } from "vitest";
import { createApp, TASK } from "../support/apps.js";
import { testBuilds } from "../support/build-suite.js";
import { OUTPUT, rolldown, rollup } from "../support/bundlers.js";
import { testWholeProgram } from "../support/whole-program-suite.js";

const QUOTE_TASK = `import text from "./task.js"; console.log(JSON.stringify(text));`;

describe("Rollup", () => {
  testBuilds(rollup, { compilesTypeScript: false });
  testWholeProgram(rollup, { compilesTypeScript: false, knowsPlatform: false });
});

describe("Rolldown", () => {
  testWholeProgram(rolldown);
  testBuilds(rolldown);

  test("leaves a script alone that is loaded as text", async () => {
    const project = await createApp({
      "task.tpl": TASK,
      "main.js": QUOTE_TASK.replace(".js", ".tpl"),
    });
    await rolldown(project, { config: { moduleTypes: { ".tpl": "text" } } });
    expect(await project.run(OUTPUT)).toBe(TASK);
  });
});
