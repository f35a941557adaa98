import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { useFirstCore } from "./cores.js";
import { LIBRARIES, loadTransform } from "./libraries.js";

const WORKER = new URL("worker.js", import.meta.url);
const WORKLOADS = new URL("../workloads/", import.meta.url);
const COMPILED = new URL("../dist/", import.meta.url);

const FLAGS = [
  "--expose-gc",
  // The collector's helper threads would add their waiting to the processor time.
  "--single-threaded-gc",
  // V8 would take a process that waits for its turn to be idle, and shrink its heap.
  "--no-memory-reducer",
  // The young generation starts at the size that a busy process grows it to.
  "--min-semi-space-size=16",
];

const ANY_NODE = fileURLToPath(new URL("../../test/support/node", import.meta.url));

const findNode = (version) =>
  version &&
  execFileSync(ANY_NODE, [version, "-p", "process.execPath"], { encoding: "utf8" }).trim();

/**
 * A subject in a Node process of its own. The module at `url` finds its parameters as JSON in
 * `process.argv[2]`, and its default export runs one round.
 * @returns {import("./compare.js").Subject}
 */
export const inProcess = (url, parameters, nodeVersion) => async () => {
  const json = JSON.stringify(parameters);
  const child = fork(WORKER, [json, String(url)], {
    execArgv: FLAGS,
    execPath: findNode(nodeVersion),
  });
  useFirstCore(child.pid);
  const exited = once(child, "exit");
  const reply = async () => {
    const [message] = await Promise.race([once(child, "message"), exited.then(() => [])]);
    if (message === undefined) throw new Error(`${url} failed with ${json}.`);
    return message;
  };
  await reply();
  return {
    measure: () => (child.send("measure"), reply()),
    stop: () => (child.kill(), exited),
  };
};

/** A workload whose import of "library" is the given one, compiled by that library's transformer. */
export const withLibrary = (library, workload, parameters, nodeVersion) => async () => {
  const { runtime, transformer, options = {} } = LIBRARIES[library];
  let code = readFileSync(new URL(`${workload}.js`, WORKLOADS), "utf8");
  code = code.replace('from "library"', () => `from ${JSON.stringify(runtime)}`);
  if (transformer) code = (await loadTransform(library))(code)?.code ?? code;

  const url = new URL(`${workload}.${library.replace(/\W+/g, "-")}.js`, COMPILED);
  mkdirSync(COMPILED, { recursive: true });
  writeFileSync(url, code);
  return inProcess(url, { ...parameters, options }, nodeVersion)();
};
