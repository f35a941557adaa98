// A library's users never installed keepctx, so its plugins speak in the library's name.
import type { Warning } from "./module/warning.js";

/** The key of the library's name among the options. No user can misspell a symbol, or list it. */
export const LIBRARY = Symbol("library");

export interface Voice {
  [LIBRARY]?: string;
}

export const speakerOf = (voice: Voice): string => voice[LIBRARY] ?? "keepctx";

/** Bundlers show no code, and not all of them show whose warning it is. */
export function inVoice(warning: Warning, voice: Voice): Warning {
  const library = voice[LIBRARY];
  return library
    ? { ...warning, message: `[${library}] ${warning.code}: ${warning.message}` }
    : warning;
}

const isInVoice = (text: string) => /^\[\S+\] KEEPCTX_/.test(text);

export const withCode = ({ code, message }: Warning): string =>
  isInVoice(message) ? message : `${code}: ${message}`;

/** For a host that cannot take a warning. */
export const printWarning = (text: string): void =>
  console.warn(isInVoice(text) ? text : `[keepctx] ${text}`);

/** Runs `work`, and puts the library's name on an error of keepctx's. */
export function speakAs<Result>(voice: Voice, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const library = voice[LIBRARY];
    if (library && error instanceof Error && "code" in error) {
      const rename = (text: string) =>
        text.replace("[keepctx]", () => `[${library}] ${error.code}:`);
      Object.assign(error, {
        stack: error.stack && rename(error.stack),
        message: rename(error.message),
      });
    }
    throw error;
  }
}
