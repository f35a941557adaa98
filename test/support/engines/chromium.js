import { launchBrowser, noBrowser } from "../browser.js";

async function start() {
  const browser = await launchBrowser(["--js-flags=--expose-gc"]);
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url, { timeout: 0 }),
    evaluate: (expression) => page.evaluate(expression),
    close: () => browser.close(),
  };
}

export const chromium = {
  name: "Chromium",
  missing: noBrowser && "No Chromium: put it on PATH, or set CHROMIUM_PATH.",
  start,
};
