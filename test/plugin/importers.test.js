// A project on an older runtime is in test/conformance/released.test.js.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { esbuild, OUTPUT } from "./support/bundlers.js";
import { createProject } from "./support/project.js";

const JOBS = `
  import { getContext } from "keepctx";
  globalThis.noAsyncLocalStorage = true;
  const ctx = getContext("jobs:job", { asyncContext: true });
  export const useJob = ctx.tryUse;
  export const runJob = (id, job) => ctx.callAsync(id, async () => { await 0; return job.run() });`;

const APP = `console.log(JSON.stringify(await runJob("A", { run: async () => (await 0, useJob()) })))`;

test("a project that cannot resolve keepctx gets no import, so it may keep packages external", async () => {
  const project = await createProject(
    {
      "../framework/jobs/index.mjs": JOBS.replace(
        "async () => { await 0; return job.run() }",
        "job.run",
      ),
      "../framework/jobs/package.json": `{ "main": "index.mjs" }`,
      "main.js": `import { runJob, useJob } from "jobs"; ${APP}`,
    },
    "outside the project",
  );
  project.link("node_modules/jobs", "../framework/jobs");
  await esbuild(project, { options: { wrappers: ["runJob"] }, config: { packages: "external" } });
  expect(await project.run(OUTPUT)).toBe("A");
});

test.for([
  [
    "a published package",
    `{ "type": "module", "exports": "./out/main.mjs" }`,
    /KEEPCTX_UNAVAILABLE/,
  ],
  ["an app", `{ "type": "module" }`, /^$/],
])(
  "whether the code of %s hides the warning of a missing plugin",
  async ([, manifest, warning]) => {
    const project = await createProject({
      "package.json": manifest,
      "main.js": JOBS,
      "user.js": `import { runJob, useJob } from "./${OUTPUT}"; ${APP}`,
    });
    await esbuild(project, { external: ["keepctx"] });
    const { stdout, stderr } = spawnSync(process.execPath, [project.path("user.js")], {
      encoding: "utf8",
    });
    expect(stdout.trim()).toBe("null");
    expect(stderr).toMatch(warning);
  },
);
