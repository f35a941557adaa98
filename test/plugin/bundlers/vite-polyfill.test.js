import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { noBrowser } from "../../support/browser.js";
import { POLYFILL_OPTIONS } from "../support/apps.js";
import { createProject } from "../support/project.js";
import { useBrowser } from "../support/vite-browser-suite.js";
import { startServer } from "../support/vite-server.js";

const IMPORTS_POLYFILL = /import ?"[^"]*globals\.js/;

test.each([
  ["a.ts", '"use client";\nexport default 1 as number;', true],
  ["a.js?worker_file&type=module", "postMessage(1);", true],
  ["a.js?worker_file&type=classic", "postMessage(1);", false],
  ["a.js", "// export default\nasync function load() { await import('./a.js'); }", false],
  ["a.js", "with (window) export_();", false],
  ["node_modules/shim/a.js", "export const process = {};", false],
])("%s, which holds %j, imports the polyfill: %s", async (url, source, imports) => {
  const project = await createProject({ [url.split("?")[0]]: source });
  const server = await startServer(project, { plugins: [project.plugin.vite(POLYFILL_OPTIONS)] });
  const { code } = await server.transformRequest(`/${url}`);
  expect(IMPORTS_POLYFILL.test(code)).toBe(imports);
  expect(code.startsWith('"use client"')).toBe(source.startsWith('"use client"'));
});

describe.skipIf(noBrowser)("in Chromium", () => {
  const { dev } = useBrowser(vite);
  const withBase = { name: "base", config: () => ({ base: "/shop/" }) };

  test.each([
    ['type="module"', "function"],
    ["", "undefined"],
  ])("a page whose <script %s> has no import finds the class to be %s", async (type, found) => {
    const project = await createProject(
      {
        "index.html": `<link rel="icon" href="data:,"><script ${type} src="/main.js"></script>`,
        "main.js": "globalThis.answers = typeof AsyncLocalStorage;",
      },
      "outside the project",
    );
    expect(await dev(project, POLYFILL_OPTIONS, [withBase])).toBe(found);
  });
});
