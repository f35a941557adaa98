import { createProject } from "./project.js";

/** Runs `task(ctx, name)` twice, interleaved. Each gives the context that it saw at its end. */
export const interleave = (runtime, from) => `
  import { createContext } from "${runtime}";
  import { task } from "${from}";
  const ctx = createContext();
  export const seen = Promise.all([task(ctx, "a"), task(ctx, "b")]);
`;

export const PRINT = `import { seen } from "./app.js"; seen.then((all) => console.log(JSON.stringify(all)));`;

export const KEPT = ["a", "b"];
export const LOST = [null, null];

export const TASK_BODY = `(ctx, name) => ctx.callAsync(name, async () => {
  await new Promise((resolve) => setTimeout(resolve));
  return ctx.tryUse();
})`;

export const TASK = `export const task = ${TASK_BODY};`;

export const createApp = (files, from = "./task.js") =>
  createProject({ "main.js": PRINT, "app.js": interleave("keepctx", from), ...files });

export const manifest = (name, fields) =>
  JSON.stringify({ name, version: "1.0.0", type: "module", main: "index.js", ...fields });

export const LAYOUT_NAMES = {
  npm: "keepctx",
  "npm alias": "unctx",
  pnpm: "keepctx",
  "pnpm alias": "unctx",
};

/**
 * The app and its dependency `lib` each have a task. `lib` lies outside the project, as in a
 * strict node_modules, and so cannot import keepctx.
 */
export async function createStrictApp(layout) {
  const project = await createProject(
    {
      "package.json": manifest("app", { dependencies: { lib: "1" } }),
      "main.js": PRINT,
      "app.js": interleave(LAYOUT_NAMES[layout] ?? "../framework/index.js", "./task.js"),
      "task.js": `
        import { task as theirs } from "lib";
        const ours = ${TASK_BODY};
        export const task = (ctx, name) => (name === "a" ? ours : theirs)(ctx, name);`,
      "../framework/package.json": manifest("framework"),
      "../framework/index.js": 'export * from "keepctx";',
      "../store/node_modules/lib/package.json": manifest("lib"),
      "../store/node_modules/lib/index.js": TASK,
    },
    layout,
  );
  project.link("node_modules/lib", "../store/node_modules/lib");
  return project;
}

export const POLYFILL_OPTIONS = { asyncFunctions: "all", polyfill: true };

/** Written for Node, where `node print.js` gives the right answers with no build. */
export const POLYFILL_APP = {
  "index.html": '<link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
  "print.js": 'import "./main.js"; console.log(JSON.stringify(await globalThis.answers));',
  "main.js": `
    import { later, storage } from "esm";
    import cjs from "cjs";
    import { AsyncLocalStorage } from "node:async_hooks";

    async function request(id) {
      const seen = [];
      const look = () => seen.push([storage.getStore() ?? null, cjs.storage.getStore() ?? null]);
      await later(look);
      look();
      await Promise.resolve().then(look);
      await cjs.fail().catch(look);
      return seen;
    }
    const start = (id) => storage.run(id, () => cjs.storage.run(-id, request));
    const isOneClass = [storage, cjs.storage].every((each) => each instanceof AsyncLocalStorage);
    globalThis.answers = Promise.all([start(1), request(), start(2), isOneClass]);`,
  "node_modules/esm/package.json": manifest("esm"),
  "node_modules/esm/index.js": `
    import { AsyncLocalStorage } from "node:async_hooks";
    export const storage = new AsyncLocalStorage();
    const timerAtLoad = setTimeout;
    export async function later(look) {
      await new Promise((resolve) => timerAtLoad(() => resolve(look()), 1));
      look();
    }`,
  "node_modules/cjs/package.json": manifest("cjs", { type: undefined }),
  "node_modules/cjs/index.js": `
    exports.storage = new (require("async_hooks").AsyncLocalStorage)();
    exports.fail = async () => { await 0; throw new Error("no"); };`,
};
