// The cores of a virtual machine can differ in speed by half for minutes, and a process that mostly
// waits stays on the one it started on. So subjects that are compared share a core.
import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";

const CORES = availableParallelism();

/** Does nothing where there is no `taskset`. Processes started later inherit the setting. */
const allow = (cores, pid) => void spawnSync("taskset", ["-acp", cores, String(pid)]);

export const useFirstCore = (pid = process.pid) => allow("0", pid);
export const useLastCore = (pid = process.pid) => allow(`${CORES - 1}`, pid);
export const useAllCores = (pid = process.pid) => allow(`0-${CORES - 1}`, pid);
