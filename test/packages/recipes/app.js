import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { launchBrowser } from "../../support/browser.js";
import { removeFolder } from "../../support/folders.js";

export const here = (path) => join(import.meta.dirname, path);

const env = {
  ...process.env,
  ASTRO_TELEMETRY_DISABLED: "1",
  ASTRO_DISABLE_UPDATE_CHECK: "true",
  NG_CLI_ANALYTICS: "false",
  DO_NOT_TRACK: "1",
  NO_COLOR: "1",
};

/** A copy of apps/NAME that lasts as long as the test, and finds this package's node_modules. */
export function copyApp(t, name) {
  mkdirSync(here(".projects"), { recursive: true });
  const cwd = mkdtempSync(here(`.projects/${name}-`));
  const path = (file) => join(cwd, file);
  cpSync(here(`apps/${name}`), cwd, { recursive: true });
  cpSync(here("probe.ts"), path("src/probe.ts"));
  const manifest = { name, type: "module", dependencies: { keepctx: "*" } };
  writeFileSync(path("package.json"), JSON.stringify(manifest));

  const stops = [];
  t.after(async () => {
    await Promise.all(stops.map((stop) => stop()));
    await removeFolder(cwd);
  });

  const options = { cwd, env, timeout: 180_000 };
  return {
    path,
    read: (file) => readFileSync(path(file), "utf8"),
    run: async (args, binary = process.execPath) =>
      (await promisify(execFile)(binary, args, options)).stdout,
    /** Gives the address that the server prints. */
    serve(args) {
      const stdio = ["ignore", "pipe", "inherit"];
      const listen = ["--host", "127.0.0.1", "--port", "0"];
      const server = spawn(process.execPath, [...args, ...listen], { ...options, stdio });
      const exited = once(server, "exit");
      stops.push(() => (server.kill(), exited));
      return new Promise((resolve, reject) => {
        exited.then(([code]) => reject(new Error(`The server exited with code ${code}.`)));
        server.stdout.on("data", (text) => {
          const url = /http:\/\/127\.0\.0\.1:\d+/.exec(text)?.[0];
          if (url) resolve(url);
        });
      });
    },
  };
}

/** The text of the page's paragraphs, once its own script has added the last. */
export async function paragraphsAt(url) {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(url);
    await page.waitForSelector("#client");
    return await page.locator("#server, #client").allTextContents();
  } finally {
    await browser.close();
  }
}
