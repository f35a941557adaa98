import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { createApp, KEPT, TASK } from "../support/apps.js";
import { esbuild, OUTPUT, rolldown, rollup, viteWith } from "../support/bundlers.js";

const BUILDS = { Vite: viteWith(vite), Rollup: rollup, Rolldown: rolldown, esbuild };

describe.each(Object.entries(BUILDS))("%s", (_, build) => {
  test.each([async () => false, () => Promise.resolve(false)])(
    "refuses a transformInclude that gives a promise (%#)",
    async (transformInclude) => {
      const project = await createApp({ "task.js": TASK });
      const building = async () => build(project, { options: { transformInclude } });
      await expect(building).rejects.toThrow("transformInclude gives a promise");
    },
  );

  test.each([
    ["scr/**", '"scr/**" names no file'],
    [{ include: [/^src\//] }, "/^src\\// can match no file"],
  ])("warns of a transformFilter with the id %o", async (id, message) => {
    const project = await createApp({ "task.js": TASK });
    const warnings = await build(project, { options: { transformFilter: { id } } });
    expect(warnings).toEqual([expect.stringContaining(`transformFilter: ${message}`)]);
  });

  test("takes a folder in a transformFilter for the files in it", async () => {
    const project = await createApp({ "src/task.js": TASK }, "./src/task.js");
    const transformFilter = { id: project.path("src") };
    expect(await build(project, { options: { transformFilter } })).toEqual([]);
    expect(await project.run(OUTPUT)).toEqual(KEPT);
  });
});
