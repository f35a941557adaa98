import { transformError } from "../../transform/internal.js";

/** For a build in which the plugin, or one of its options, could not do its work. */
export function refuseBuild(cause: string, remedy: string): never {
  throw transformError("KEEPCTX_BAD_OPTION", `${cause}. ${remedy}.`);
}
