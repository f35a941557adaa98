// What a resolved config tells of the other tools in a Vite project.
import type { ResolvedConfig } from "vite";

const hasPlugin = ({ plugins }: ResolvedConfig, name: RegExp) =>
  plugins.some((plugin) => name.test(plugin.name));

/** Vitest runs its DOM environments as a client. Before version 4, nothing else marks them. */
export const runsTestsInNode = (config: ResolvedConfig): boolean =>
  hasPlugin(config, /^vitest(:project|:workspace)?$/) && !hasPlugin(config, /^vitest:browser/);

/** Whether coverage may be taken. Vitest can turn it on while it watches. */
export const isMeasured = (config: ResolvedConfig): boolean =>
  hasPlugin(config, /^vitest|istanbul/);

/** `build.target` is no matter: it applies to chunks, after every transform. */
export function mayLower(config: ResolvedConfig): boolean {
  // oxc took esbuild's place in Vite 8.
  const compiler = ("oxc" in config ? config.oxc : (config as ResolvedConfig).esbuild) || {};
  const { target = "esnext", supported } = compiler as { target?: unknown; supported?: object };
  const keepsAsync = /^(esnext|es20(1[89]|[2-9]\d)|node[1-9]\d)$/i.test(String(target));
  return !keepsAsync || Object.keys(supported ?? {}).some((name) => name.includes("async"));
}
