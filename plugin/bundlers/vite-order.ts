// Other plugins must read the code as it was written, and Vite must still resolve the imports that
// keepctx adds. No `enforce` or `order` means "between the two", so the plugins are moved there.
import type { Plugin } from "vite";

const IMPORT_ANALYSIS = /^vite:(build-)?import-analysis$/;

/** Puts `early` ahead of all, and the rest of ours behind all but Vite's closing steps. */
export function arrange(
  plugins: readonly Plugin[],
  early: Plugin,
  isOurs: (plugin: Plugin) => boolean,
): Plugin[] {
  const others = plugins.filter((plugin) => !isOurs(plugin));
  const late = plugins.filter((plugin) => isOurs(plugin) && plugin.name !== early.name);
  const place = others.findIndex(({ name }) => IMPORT_ANALYSIS.test(name));
  return [early, ...others.toSpliced(place < 0 ? others.length : place, 0, ...late)];
}
