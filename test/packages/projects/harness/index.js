// Whole projects as the oracle: each must behave with keepctx as it does without.
import "./install.js";
import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { noBrowser } from "../../../support/browser.js";
import { createApp, createTemplate } from "./app.js";
import { closeBrowser } from "./page.js";
import { expectedReport, probeFiles, REPORT } from "./probe.js";

export { replacing } from "./app.js";

after(closeBrowser);

/**
 * Runs each stage of a project three times: with no keepctx, with default options, and with "all"
 * plus the polyfill. What the stage returns must match, and so must the errors and warnings. The
 * result must hold a report of `probe()`, from `probe.js`, which is checked apart.
 *
 * @param project.create A generator's command, which writes the folder `app`.
 * @param project.files From the plugin's options, or none, to the files to write or edit.
 * @param project.stages Async functions of `(app, options)`, by name. See app.js.
 * @param project.probeIn The folder for `probe.js`, if not `src`.
 * @param project.polyfill `false` leaves that option out.
 * @param project.needsBrowser `false` if no stage opens a page.
 * @param project.warns From `(options, stageName)` to a pattern for a warning that keepctx must add.
 */
export function testProject(name, project) {
  const { stages, needsBrowser = true, polyfill = true, warns } = project;
  const setups = {
    "default options": {},
    '"all"': { asyncFunctions: "all", ...(polyfill && { polyfill }) },
  };

  describe(name, { skip: needsBrowser && noBrowser && "needs Chromium" }, () => {
    let template;
    after(async () => (await template)?.remove());

    /** With no `options`, the project has no keepctx. */
    async function observe(stage, options) {
      template ??= createTemplate(project.create);
      const app = createApp(await template);
      try {
        app.write({ ...probeFiles(project.probeIn ?? "src", options), ...project.files(options) });
        const result = app.withoutPlaces(JSON.stringify(await stage(app, options)));
        return {
          result: JSON.parse(result.replaceAll(REPORT, "[tasks in $1]")),
          reports: [...result.matchAll(REPORT)],
          messages: app.messages(),
        };
      } catch (error) {
        throw new Error(`${error.message}\n\nThe project printed:\n${app.log()}`, { cause: error });
      } finally {
        await app.close();
      }
    }

    for (const [stageName, stage] of Object.entries(stages)) {
      let reference;
      for (const [setupName, options] of Object.entries(setups)) {
        test(`${stageName}, with ${setupName}`, async (t) => {
          const expected = await (reference ??= observe(stage));
          const { result, reports, messages } = await observe(stage, options);
          if (process.env.SHOW) t.diagnostic(JSON.stringify({ result, messages }, null, 2));

          const own = warns?.(options, stageName);
          if (own) assert.match(messages.join("\n"), own);
          const others = messages.filter((message) => !own?.test(message));
          assert.deepEqual(others, expected.messages);
          assert.deepEqual(result, expected.result);

          assert.notEqual(reports.length, 0, "The result holds no report of probe().");
          for (const [report, place] of reports) {
            assert.equal(report, expectedReport(place, options));
          }
        });
      }
    }
  });
}

/** Two pieces of a config's source, both empty in the project that has no keepctx. */
export function pluginSource(bundler, options) {
  if (!options) return { imports: "", plugin: "" };
  return {
    imports: 'import { keepctxPlugin } from "keepctx/plugin";',
    plugin: `keepctxPlugin.${bundler}(${JSON.stringify(options)})`,
  };
}

/** A project that lasts as long as the test `t`, for what has no twin without keepctx. */
export async function emptyProject(t) {
  const template = await createTemplate();
  const app = createApp(template);
  t.after(() => app.close().then(template.remove));
  return app;
}
