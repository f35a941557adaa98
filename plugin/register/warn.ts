import type { Warning } from "../module/transform.js";

export type Warn = (warning: Warning) => void;

/** Prints each message once. */
export function createWarn(print: (text: string) => void): Warn {
  const printed = new Set<string>();
  return ({ code, message }) => {
    if (!printed.has(message)) print(`[keepctx] ${message} (${code})`);
    printed.add(message);
  };
}
