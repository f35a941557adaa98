import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { examples } from "../../playground/page/examples.js";
import { launchBrowser, noBrowser } from "../support/browser.js";

const SERVE = fileURLToPath(new URL("../../playground/page/serve.mjs", import.meta.url));

const program = (body) => `import { createContext } from "keepctx";
export const user = createContext();
export default async function ({ step, sleep }) {
${body}
}`;

test("a port that is no number is refused", () => {
  const env = { ...process.env, PORT: "many" };
  const { status, stderr } = spawnSync(process.execPath, [SERVE], { env, encoding: "utf8" });
  expect([status, stderr]).toEqual([1, `PORT must be a number from 0 to 65535, not "many".\n`]);
});

describe.skipIf(noBrowser)("the playground", () => {
  let server, url, browser, page;

  const texts = (selector) =>
    expect.poll(() => page.locator(selector).allTextContents(), { timeout: 20_000 });
  const edit = (code) => page.fill("textarea", code);
  const verdicts = () => texts(".verdict");
  const lost = (count, steps) => `Context lost at ${count} of ${steps} steps`;
  const kept = (steps) => `Context kept at all ${steps} steps, and never leaked`;

  beforeAll(async () => {
    server = spawn(process.execPath, [SERVE], { env: { ...process.env, PORT: "0" } });
    const [greeting] = await once(server.stdout, "data");
    url = /http:\/\/127\.0\.0\.1:\d+/.exec(greeting)[0];
    browser = await launchBrowser();
    page = await browser.newPage();
  });

  afterAll(async () => {
    server.kill();
    await browser?.close();
  });

  beforeEach(() => page.goto(url));

  test("shows context lost without the transform, and kept with it", async () => {
    await verdicts().toEqual([lost(6, 9), kept(9)]);
    await texts("#off td:nth-child(3) b").toEqual(["✓ Grace", "✗ lost", "✗ lost"]);
    await texts("#on td:nth-child(3) b").toEqual(["✓ Grace", "✓ Grace", "✓ Grace"]);
    await texts("#on td:last-child").toEqual(Array(9).fill("nobody"));
  });

  test("marks exactly what the transform adds", async () => {
    await texts("#on .line:nth-child(7) ins").toEqual(["__scope.suspend(", "),__scope.resume()"]);
    const unmarked = await page.locator("#on .line > span").allTextContents();
    expect(unmarked.join("")).toBe(examples["Plain awaits"].replaceAll("\n", ""));
  });

  test("runs the other examples, and callbacks need the polyfill", async () => {
    await page.selectOption("#example", "An async generator");
    await verdicts().toEqual([lost(12, 12), kept(12)]);
    await page.selectOption("#example", "A rejection");
    await verdicts().toEqual([lost(6, 9), kept(9)]);
    await page.selectOption("#example", "Callbacks, which need the polyfill");
    await verdicts().toEqual([lost(9, 9), lost(6, 9)]);
    await page.check("#polyfill");
    await verdicts().toEqual([lost(9, 9), kept(9)]);
  });

  test("the bystander notices a leak", async () => {
    await edit(program(`user.set("Ada", true); step()`));
    await texts("#on td:last-child").toEqual(["Ada", "Ada", "Ada"]);
    await texts("#on .verdict").toEqual(["Context leaked at 3 of 3 steps"]);
  });

  test("shows a syntax error at its position, until it is fixed", async () => {
    await edit(program("let a = ;"));
    await texts(".error").toEqual(["Line 4, column 9: Unexpected token", ""]);
    await texts(".faulty").toEqual(["let a = ;"]);
    await edit(program("step()"));
    await verdicts().toEqual([kept(3), kept(3)]);
    await texts(".error, .faulty").toEqual(["", ""]);
  });

  test("shows a run-time error at its line, on the side where it happens", async () => {
    await edit(program("await sleep(1);\nuser.use();"));
    await texts(".error").toEqual([expect.stringMatching(/^Line 5: .*not available/), ""]);
    await texts(".faulty").toEqual(["user.use();"]);
  });

  test.for([
    [program(`setTimeout(() => missing)`), "Line 4: ReferenceError: missing is not defined"],
    [program(`Promise.reject("no")`), "no"],
    ["", "TypeError: Export a context as `user`, and the task to run as the default."],
  ])("shows the error of %j", async ([code, message]) => {
    await edit(code);
    await texts(".error").toEqual([message, message]);
  });

  test("keeps the user's text as text", async () => {
    const markup = "<img src=x>";
    await edit(program(`const m = "${markup}"; user.run(m, step, m); throw m`));
    await texts("#on .step > *").toEqual([1, 2, 3].flatMap(() => [markup, `= ${markup}`]));
    await texts(".error").toEqual([markup, markup]);
    expect(await page.locator("img").count()).toBe(0);
  });

  test.for(["for (;;);", "for (;;) await step();"])("outlives %s", async (loop) => {
    await edit(program(loop));
    await texts("#on .error").toEqual([expect.stringMatching(/Stopped after 3 s|first 300 steps/)]);
    await edit(program("step()"));
    await verdicts().toEqual([kept(3), kept(3)]);
  });
});
