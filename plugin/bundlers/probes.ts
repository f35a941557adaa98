import type { UnpluginBuildContext, UnpluginOptions } from "unplugin";
import { MENTIONS_PROCESS } from "../../transform/internal.js";
import { NOT_SCRIPTS } from "../module/files.js";
import { transformProbes } from "../module/probes.js";

type Applies = (context: UnpluginBuildContext, hookOptions: object, id: string) => boolean;

/** Runs `transformProbes` on the modules that get the polyfill. */
export const probesPlugin = (applies: Applies): UnpluginOptions => ({
  name: "keepctx:probes",
  enforce: "post",
  transform: {
    filter: { code: MENTIONS_PROCESS, id: { exclude: NOT_SCRIPTS } },
    // Rolldown says what it takes the module for.
    handler(code, id, hookOptions: { moduleType?: string } = {}) {
      const isScript = /^[jt]sx?$/.test(hookOptions.moduleType ?? "js");
      return isScript && applies(this, hookOptions, id) ? transformProbes(code, id) : undefined;
    },
  },
});
