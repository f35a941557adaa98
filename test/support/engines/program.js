// A browser or its driver, as a group of processes with a home folder of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { removeFolder } from "../folders.js";

const START_TIMEOUT = 110_000;

export const createHome = () => mkdtempSync(join(tmpdir(), "keepctx-browser-"));

/**
 * Starts a program, and calls `connect` until that stops throwing. Gives what it gave, and `stop`,
 * which also removes `home`.
 */
export async function startProgram([command, ...args], { home, env, connect }) {
  const child = spawn(command, args, {
    env: { PATH: process.env.PATH, HOME: home, TMPDIR: home, ...env },
    stdio: "ignore",
    detached: true,
  });
  await once(child, "spawn");
  let isRunning = true;
  const exited = once(child, "exit").then(() => (isRunning = false));
  const kill = () => isRunning && process.kill(-child.pid);
  process.once("exit", kill);

  async function stop() {
    process.off("exit", kill);
    kill();
    await exited;
    await removeFolder(home);
  }

  for (const deadline = Date.now() + START_TIMEOUT; ; await sleep(100)) {
    try {
      return { connection: await connect(), stop };
    } catch (cause) {
      if (isRunning && Date.now() < deadline) continue;
      await stop();
      throw new Error(`${command} did not start.`, { cause });
    }
  }
}
