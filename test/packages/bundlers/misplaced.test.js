import { keepctxPlugin } from "../../../dist/plugin.js";
import { describe, expect, test } from "vitest";
import { createProject } from "../../plugin/support/project.js";
import { builders } from "./webpack-like.js";

describe.each(Object.entries(builders))("%s", (member, buildWith) => {
  const remedy = `List keepctxPlugin.${member}()`;
  const build = async (plugin) =>
    buildWith(await createProject({ "main.js": "console.log(1);" }), {
      config: { plugins: [plugin] },
    });

  test.each([member, "vite"])("warns of %s, which is not called", async (listed) => {
    expect(await build(keepctxPlugin[listed])).toEqual([expect.stringContaining(remedy)]);
  });

  test.each(["vite", "rollup", "esbuild", "rsbuild"])("refuses %s()", async (other) => {
    await expect(build(keepctxPlugin[other]())).rejects.toMatchObject({
      code: "KEEPCTX_BAD_OPTION",
      message: expect.stringContaining(remedy),
    });
  });

  test("refuses the object that holds the plugins", async () => {
    await expect(build(keepctxPlugin)).rejects.toThrow(`is not itself a plugin. ${remedy}`);
  });
});
