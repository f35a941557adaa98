import { transformError } from "../../transform/internal.js";

/** For a build in which the plugin, or one of its options, could not do its work. */
export function refuseBuild(cause: string, remedy: string): never {
  throw transformError("KEEPCTX_BAD_OPTION", `${cause}. ${remedy}.`);
}

/** For a bundler in which the plugin can neither add to an entry nor redirect an import. */
export const refusePolyfill = (bundler: string): never =>
  refuseBuild(
    `polyfill must be left out for ${bundler}`,
    'Import "keepctx/polyfill" first in each entry',
  );
