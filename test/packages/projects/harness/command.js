import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";

/** How long anything may take, in milliseconds. */
export const PATIENCE = 300_000;

const here = (path) => join(import.meta.dirname, path);

const PROGRAMS = ["../node_modules/.bin", "../node_modules/@oven/bun-linux-x64/bin"];

const ENV = {
  ...process.env,
  PATH: [dirname(process.execPath), ...PROGRAMS.map(here), process.env.PATH].join(delimiter),
  NODE_OPTIONS: `--require ${JSON.stringify(here("loopback-only.cjs"))}`,
  // With this, a project's own `node --test` would report to ours.
  NODE_TEST_CONTEXT: undefined,
  NO_COLOR: "1",
  DO_NOT_TRACK: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  NUXT_TELEMETRY_DISABLED: "1",
};

/** Asks `look` until it gives something, and gives that. */
export async function until(look, wanted) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(50)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${wanted}.`);
}

/** A string is split at its spaces. No shell reads it. */
export const wordsOf = (command) => (Array.isArray(command) ? command : command.split(" "));

export function startCommand(command, cwd, env) {
  const [program, ...args] = wordsOf(command);
  // In a group of its own, so that its workers end with it.
  const child = spawn(program, args, { cwd, env: { ...ENV, ...env }, detached: true });
  const closed = once(child, "close");
  const printed = { stdout: "", all: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (printed.stdout += text));
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => (printed.all += text));
  }
  let status;
  closed.then(
    ([code, signal]) => (status = code ?? signal),
    (error) => (status = error.code),
  );

  const whileRunning = (look, wanted) =>
    until(async () => {
      const found = await look();
      if (found || status === undefined) return found;
      throw new Error(`${program} ended with ${status} while waiting for ${wanted}.`);
    }, wanted);

  const output = () => stripVTControlCharacters(printed.all);
  return {
    output,
    stdout: () => stripVTControlCharacters(printed.stdout),
    /** Gives the exit code. */
    ended: () => until(() => status !== undefined, `${program} to end`).then(() => status),
    /** Gives the match, once the output has one. */
    prints: (pattern) => whileRunning(() => output().match(pattern), pattern),
    listens: (port) => whileRunning(() => isListening(port), `port ${port}`),
    async stop() {
      if (status !== undefined) return;
      process.kill(-child.pid, "SIGKILL");
      await closed;
    },
  };
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function isListening(port) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
