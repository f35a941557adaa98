import { helperSpecifier } from "../runtime.js";
import type { Host } from "../module/transform.js";

/** For a bundler in which the plugin redirects imports. Its hooks set the real root. */
export const createHost = (overrides?: Partial<Host>): Host => ({
  root: process.cwd(),
  helperFrom(dir) {
    return helperSpecifier(dir, this.root);
  },
  ...overrides,
});
