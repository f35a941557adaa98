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
