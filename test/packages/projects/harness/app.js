// One copy of a project, and what a stage can do with it.
import * as fs from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { removeFolder } from "../../../support/folders.js";
import { freePort, startCommand, wordsOf } from "./command.js";
import { openPage, serveFolder } from "./page.js";

/** Projects lie below the package, so that all of them find its node_modules. */
const PACKAGE = resolve(import.meta.dirname, "..");

const PROBLEM = /warn|error|deprecat|fail|⚠|⨯|\(!\)|keepctx(?![/-])/i;

/** The folder that each run starts from. `create` is a generator's command that writes `app`. */
export async function createTemplate(create) {
  fs.mkdirSync(join(PACKAGE, ".projects"), { recursive: true });
  const base = fs.mkdtempSync(join(PACKAGE, ".projects/project-"));
  const [root, folder] = [join(base, "app"), join(base, "template")];
  if (create) {
    const generator = startCommand(create, base, { XDG_CONFIG_HOME: base });
    if ((await generator.ended()) !== 0) throw new Error(generator.output());
    fs.renameSync(root, folder);
  } else {
    fs.mkdirSync(folder);
    fs.writeFileSync(join(folder, "package.json"), '{ "name": "app", "type": "module" }');
  }
  return { root, folder, remove: () => removeFolder(base) };
}

/** Every run of a project has the same path, since bundlers derive ids from it. */
export function createApp({ root, folder }) {
  fs.cpSync(folder, root, { recursive: true });
  const commands = [];
  const pageMessages = [];
  const closers = [];
  const path = (file) => join(root, file);

  const app = {
    path,
    read: (file) => fs.readFileSync(path(file), "utf8"),

    /** Each value is a file's text, or a function of the text that it has. */
    write(files) {
      for (const [file, text] of Object.entries(files)) {
        fs.mkdirSync(dirname(path(file)), { recursive: true });
        fs.writeFileSync(path(file), typeof text === "function" ? text(app.read(file)) : text);
      }
    },

    edit: (file) => app.write({ [file]: replacing("first edition", "second edition") }),

    start(command, env) {
      const started = startCommand(command, root, env);
      commands.push(started);
      closers.push(started.stop);
      return started;
    },

    /** Gives the standard output of a command that must succeed. */
    async run(command, env) {
      const started = app.start(command, env);
      const status = await started.ended();
      if (status !== 0) throw new Error(`${command} ended with ${status}.`);
      return started.stdout();
    },

    /** Starts a server on `$PORT`, which is also in its environment, and gives its address. */
    async serve(command, env) {
      const PORT = await freePort();
      const words = wordsOf(command).map((word) => word.replace("$PORT", PORT));
      await app.start(words, { PORT, ...env }).listens(PORT);
      return `http://127.0.0.1:${PORT}/`;
    },

    async serveFolder(name) {
      const { url, close } = await serveFolder(path(name));
      closers.push(close);
      return url;
    },

    async open(url) {
      const page = await openPage(url, (message) => pageMessages.push(message));
      closers.push(page.close);
      return page;
    },

    /** The text of a page, once it shows that many reports. */
    visit: async (url, reports = 1) => (await app.open(url)).text(reports),

    /** The same before and after an edit of `file`, and whether the edit kept the page's state. */
    async visitAndEdit(url, file, reports = 1) {
      const page = await app.open(url);
      const before = await page.text(reports, "first edition");
      await page.connected();
      await page.evaluate("window.isSamePage = true");
      app.edit(file);
      const after = await page.text(reports, "second edition");
      return { before, after, isHot: await page.evaluate("window.isSamePage === true") };
    },

    /** The files below a folder, with `hash` taken out of their names. */
    chunks: (name, hash = /[.-][\w-]{8}(?=\.)|[.-][\da-f]{9,}(?=\.)/g) =>
      fs
        .readdirSync(path(name), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => relative(path(name), join(entry.parentPath, entry.name)).replace(hash, ""))
        .sort(),

    withoutPlaces: (text) =>
      text
        .replaceAll(root, "<app>")
        .replaceAll(resolve(PACKAGE, "../../.."), "<repository>")
        .replaceAll(/(127\.0\.0\.1|localhost):\d+/g, "<server>"),

    log: () => [...commands.map((command) => command.output()), ...pageMessages].join("\n"),

    /** The errors and warnings of the tools and the pages, with no times, sizes or lines. */
    messages() {
      const lines = commands.flatMap((command) => app.withoutPlaces(command.output()).split("\n"));
      const all = [...lines.filter((line) => PROBLEM.test(line)), ...pageMessages];
      const plain = (text) => app.withoutPlaces(text).replaceAll(/\d+(\.\d+)?( ?m?s\b)?/g, "0");
      // Nuxt's logger counts the repeats that come close together.
      return [...new Set(all.map((text) => plain(text).replace("(x0)", "").trim()))].sort();
    },

    async close() {
      for (const close of closers.toReversed()) await close();
      await removeFolder(root);
    },
  };
  return app;
}

/** For `files`: an edit of a generator's file, which fails once the generator writes another text. */
export const replacing = (from, to) => (text) => {
  const edited = text.replace(from, to);
  if (edited === text) throw new Error(`Found no ${from} in:\n${text}`);
  return edited;
};
