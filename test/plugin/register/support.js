import { execFile } from "node:child_process";
import { createProject } from "../support/project.js";

export const REGISTER = ["--import", "keepctx/register"];
export const ALL = { keepctx: { asyncFunctions: "all" } };

/** Node's own warnings, which differ by version and hold a process id. keepctx's still show. */
export const QUIET = ["--no-warnings"];

/** The context, and a function that reports what two interleaved tasks see. */
const CONTEXT = `const ctx = require("keepctx").createContext();
exports.ctx = ctx;
exports.tick = () => new Promise((done) => setTimeout(done));
exports.both = (task) => Promise.all(["a", "b"].map(task)).then((seen) => seen.join(""));`;

export const ESM = `import { ctx, tick, both } from "./context.cjs";`;
export const CJS = `const { ctx, tick, both } = require("./context.cjs");`;

/** An expression that resolves to "ab" when context is kept, and to "--" when it is lost. */
export const PROBE = `both((id) => ctx.callAsync(id, async () => { await tick(); return ctx.tryUse() ?? "-"; }))`;
export const PRINT = `${PROBE}.then(console.log);`;

/** Prints the places of two frames, which both lie in a line that the transform changes. */
export const THROWS = `const fail = async (id) => { await tick(); throw new Error(ctx.tryUse() ?? "-"); };
ctx.callAsync("a", async () => { await tick(); await ctx.callAsync("a", fail); }).catch((error) => console.log(error.stack));`;

export const placesIn = (stack) => stack.match(/\b(main|original)\.\w+:\d+:\d+/g);

export async function createApp(files, manifest = {}, layout = "npm") {
  const all = { "package.json": JSON.stringify(manifest), "context.cjs": CONTEXT, ...files };
  const project = await createProject(all, layout);
  const run = (args, { binary = process.execPath, cwd = ".", env: more } = {}) =>
    new Promise((resolve) => {
      const env = {
        ...process.env,
        NO_COLOR: "1",
        DO_NOT_TRACK: "1",
        TSX_DISABLE_CACHE: "1",
        ...more,
      };
      const options = { cwd: project.path(cwd), env, timeout: 50_000 };
      execFile(binary, args, options, (error, stdout, stderr) =>
        resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      );
    });
  return { ...project, run };
}

/** The result of a run that succeeds, and warns of nothing. */
export const printed = (line) => ({ status: 0, stdout: `${line}\n`, stderr: "" });
