import type { UnpluginBuildContext, UnpluginOptions } from "unplugin";

export const PLUGIN_NAME = "unctx:transform";

/** What the plugin needs to know of one family of bundlers. */
export interface Adapter {
  /** The bundler's own hooks, under the keys that unplugin gives them. */
  hooks?: Partial<UnpluginOptions>;
  /** The specifier by which the module `id` imports the runtime. */
  runtimeFor(id: string): string;
  /** Tells of a module that this bundler does not run as written, whatever its name. */
  skips?(id: string, context: UnpluginBuildContext): boolean;
}
