import { rm } from "node:fs/promises";

/**
 * A browser's or a bundler's workers may write for a moment after it has closed. `rmSync` would not
 * do: on Node 20 its retries never look into the folder again.
 */
export const removeFolder = (path) => rm(path, { recursive: true, force: true, maxRetries: 5 });
