// Temporary projects outside the repository, and the commands that run in them.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";

export const root = resolve(import.meta.dirname, "../../../..");
export const tools = resolve(import.meta.dirname, "../node_modules");

export const scratch = realpathSync(mkdtempSync(join(tmpdir(), "install-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A project in here finds this package's bundlers and test runners above it, but no keepctx. */
export const workshop = join(scratch, "workshop");
mkdirSync(workshop);
symlinkSync(tools, join(workshop, "node_modules"), "junction");

// `npm test --prefix` would send the inner npm back here, and the test runner's mark would turn
// every inner Node into a test.
const { npm_config_prefix: _prefix, NODE_TEST_CONTEXT: _mark, ...inherited } = process.env;
const PATH = [dirname(process.execPath), join(tools, ".bin"), process.env.PATH].join(delimiter);

export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** Gives all that a command printed. A failure throws with the same. */
export function run(cwd, [command, ...args], env = {}) {
  return new Promise((fulfil, reject) => {
    execFile(command, args, { cwd, env: { ...inherited, PATH, ...env } }, (error, out, err) => {
      const text = stripVTControlCharacters(out + err);
      if (error) reject(new Error(`${command} ${args.join(" ")} gave ${error.code}:\n${text}`));
      else fulfil(text);
    });
  });
}

/** @param files By path. One that is not text is written as JSON. */
export function createProject(files, parent = scratch) {
  const dir = mkdtempSync(join(parent, "project-"));
  const project = {
    dir,
    path: (file) => join(dir, file),
    read: (file) => readFileSync(join(dir, file), "utf8"),
    run: (...command) => run(dir, command),
    write(more) {
      for (const [file, content] of Object.entries(more)) {
        mkdirSync(dirname(join(dir, file)), { recursive: true });
        writeFileSync(
          join(dir, file),
          typeof content === "string" ? content : JSON.stringify(content),
        );
      }
    },
    /** Runs `source` as the program `file`. */
    execute(file, source) {
      project.write({ [file]: source });
      return project.run("node", file);
    },
  };
  project.write(files);
  return project;
}
