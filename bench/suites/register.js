import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { compareAtOnce } from "../harness/compare.js";
import { atMost } from "../harness/report.js";

const REPOSITORY = resolve(import.meta.dirname, "../..");
const ROUNDS = 9;

/** Prints whether the compiler was rewritten, and the processor time of all threads. */
const MAIN = `const { server } = require("typescript");
const isRewritten = String(server.ProjectService.prototype.waitForPendingPlugins).includes(".resume(");
process.on("exit", () => console.log(JSON.stringify({ isRewritten, ...process.cpuUsage() })));`;

function createProject(base, name) {
  const root = join(base, name);
  fs.mkdirSync(join(root, "node_modules"), { recursive: true });
  fs.symlinkSync(REPOSITORY, join(root, "node_modules/keepctx"));
  fs.symlinkSync(
    join(REPOSITORY, "node_modules/typescript"),
    join(root, "node_modules/typescript"),
  );
  fs.writeFileSync(join(root, "package.json"), '{ "keepctx": { "asyncFunctions": "all" } }');
  fs.writeFileSync(join(root, "main.cjs"), MAIN);
  return root;
}

async function load(cwd, isHooked) {
  const args = [...(isHooked ? ["--import", "keepctx/register"] : []), "main.cjs"];
  const child = spawn(process.execPath, args, { cwd, stdio: ["ignore", "pipe", "inherit"] });
  const [output] = await Promise.all([text(child.stdout), once(child, "exit")]);
  const { isRewritten, user, system } = JSON.parse(output);
  assert.equal(isRewritten, isHooked);
  return (user + system) / 1000;
}

export default async function* () {
  const base = fs.mkdtempSync(join(tmpdir(), "keepctx-bench-"));
  try {
    const project = createProject(base, "cached");
    await load(project, true);
    let firstRuns = 0;
    const figure = await compareAtOnce(
      {
        plain: () => load(project, false),
        cached: () => load(project, true),
        first: () => load(createProject(base, `first-${firstRuns++}`), true),
      },
      ROUNDS,
    );
    const figures = {
      keepctx: figure("cached", "plain"),
      "keepctx, with an empty cache": figure("first", "plain"),
    };
    yield {
      title: "Loading under keepctx/register",
      caption: 'Processor time of the whole process with "all", against no hook.',
      unit: "ms",
      rows: [{ name: "TypeScript's compiler", figures, budget: atMost(1.5), goal: atMost(1.2) }],
    };
  } finally {
    fs.rmSync(base, { recursive: true });
  }
}
