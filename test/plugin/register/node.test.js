import { describe, expect, test } from "vitest";
import { hasSyncHooks } from "../../../plugin/register/node.js";
import { repository } from "../support/project.js";
import { CJS, createApp, ESM, PRINT, printed, PROBE, QUIET, REGISTER } from "./support.js";

const PRELOADS = [REGISTER, ["--require", "keepctx/register"]].map((flags) => [flags]);

const LIBRARIES = {
  "a.mjs": `${ESM} export default ${PROBE};`,
  "b.cjs": `${CJS} module.exports = ${PROBE};`,
};

describe.for(PRELOADS)("beside another hook, with %j", ([preload]) => {
  const files = {
    ...LIBRARIES,
    "hooks.mjs": `export async function load(url, context, next) {
      const loaded = await next(url, context);
      return url.endsWith("a.mjs") ? { ...loaded, source: loaded.source + "console.log('hooked');" } : loaded;
    }`,
    "hook.cjs": `if (require("node:worker_threads").isMainThread)
      require("node:module").register("./hooks.mjs", require("node:url").pathToFileURL(__filename));`,
    "main.mjs": `import a from "./a.mjs"; import b from "./b.cjs"; console.log(await a, await b);`,
    "late.cjs": `require("./hook.cjs"); import("./main.mjs");`,
  };

  test.for([
    ["before it", ["--require", "./hook.cjs", ...preload, "main.mjs"]],
    ["after it", [...preload, "--import", "./hook.cjs", "main.mjs"]],
    ["from --loader", ["--loader", "./hooks.mjs", ...preload, "main.mjs"]],
    ["that the program registers", [...preload, "late.cjs"]],
  ])("%s, both do their work", async ([, args]) => {
    const app = await createApp(files);
    expect(await app.run([...QUIET, ...args])).toEqual(printed("hooked\nab ab"));
  });
});

describe("a later hook that reads a file for itself does not hide it", () => {
  const LOAD = `(url, context, next) => url.endsWith("job.mjs")
    ? { format: "module", source: readFileSync(new URL(url)), shortCircuit: true }
    : next(url, context)`;

  async function runWith(registration) {
    const app = await createApp({
      "hooks.mjs": `import { readFileSync } from "node:fs"; export const load = ${LOAD};`,
      "main.mjs": `${registration}; await import("./job.mjs");`,
      "job.mjs": ESM + PRINT,
    });
    return app.run([...QUIET, ...REGISTER, "main.mjs"]);
  }

  test("from module.register", async () => {
    const registration = `import { register } from "node:module"; register("./hooks.mjs", import.meta.url)`;
    expect(await runWith(registration)).toEqual(printed("ab"));
  });

  test.runIf(hasSyncHooks(process.versions.node))("from module.registerHooks", async () => {
    const registration = `import { registerHooks } from "node:module"; import { load } from "./hooks.mjs";
      registerHooks({ load }).deregister(); registerHooks({ load })`;
    expect(await runWith(registration)).toEqual(printed("ab"));
  });
});

describe.for(PRELOADS)("under Node's permissions, with %j", ([preload]) => {
  const needsThread = !hasSyncHooks(process.versions.node);
  const hasStableFlag = process.allowedNodeEnvironmentFlags.has("--permission");

  /** keepctx's own dependencies are links into the repository. */
  const runAllowing = (app, paths, flags) =>
    app.run([
      ...QUIET,
      hasStableFlag ? "--permission" : "--experimental-permission",
      ...[...paths.map(app.path), `${repository}/*`].map((path) => `--allow-fs-read=${path}`),
      ...flags,
      ...preload,
      "main.mjs",
    ]);
  const thread = needsThread ? ["--allow-worker"] : [];

  test("a program that may read only its own folder keeps context", async () => {
    const app = await createApp({ "main.mjs": ESM + PRINT });
    expect(await runAllowing(app, ["*"], thread)).toEqual(printed("ab"));
  });

  test.runIf(needsThread)("a program that may start no thread is refused", async () => {
    const app = await createApp({ "main.mjs": ESM + PRINT });
    const { status, stdout, stderr } = await runAllowing(app, ["*"], []);
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toMatch(/Add --allow-worker[^]*KEEPCTX_UNSUPPORTED/);
  });

  // Node 20.19 cannot resolve an import of a package without it.
  test.skipIf(preload === REGISTER)(
    "a program that may not read package.json is told",
    async () => {
      const app = await createApp({ "main.mjs": ESM + PRINT });
      const paths = ["main.mjs", "context.cjs", "node_modules/*"];
      const { stdout, stderr } = await runAllowing(app, paths, thread);
      expect(stderr).toMatch(/^.*--allow-fs-read=.*package\.json.*KEEPCTX_OPTIONS_UNREAD\)\n$/);
      expect(stdout).toBe("ab\n");
    },
  );
});
