// Chromium, Firefox and WebKit behind one interface. It needs no test runner.
//
//   for (const { name, skip, launch } of engines) {
//     describe(`in ${name}`, { skip }, () => {
//       let browser;
//       before(async () => (browser = await launch()));
//       after(() => browser.close());
//       test("adds", async () => {
//         assert.deepEqual(await browser.run("export default 1 + 1"), { result: 2, errors: [] });
//       });
//     });
//   }
import { chromium } from "./chromium.js";
import { firefox } from "./firefox.js";
import { servePage } from "./page.js";
import { webkit } from "./webkit.js";

async function launch(engine) {
  if (engine.missing) throw new Error(engine.missing);
  const { goto, evaluate, close } = await engine.start();
  return {
    /**
     * Runs `script` as a module, in a new page with an origin of its own. Gives `{ result, errors }`:
     * its default export, awaited and passed through JSON, and what the page warned of or left
     * uncaught. `handle` answers the page's other requests. One page runs at a time.
     */
    async run(script, { handle, timeout = 120_000 } = {}) {
      const page = await servePage(script, handle, timeout);
      try {
        return (await Promise.all([page.report, goto(page.url)]))[0];
      } finally {
        await goto("about:blank").finally(page.close);
      }
    },
    /** Opens a page that the test serves itself. */
    goto,
    /** Calls `callback` in that page. Its arguments and its awaited result pass through JSON. */
    async evaluate(callback, ...args) {
      const call = `async () => [await (${callback})(...${JSON.stringify(args)})]`;
      const settled = `(${call})().catch((error) => [null, String(error)]).then(JSON.stringify)`;
      const [result, error] = JSON.parse(await evaluate(settled));
      if (error) throw new Error(`In ${engine.name}: ${error}`);
      return result;
    },
    close,
  };
}

/** `skip` is the reason, or false. In CI it is false, so a missing engine fails at `launch`. */
export const engines = [chromium, firefox, webkit].map((engine) => ({
  name: engine.name,
  skip: process.env.CI !== "true" && engine.missing,
  launch: () => launch(engine),
}));
