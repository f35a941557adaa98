import { transformError } from "../../transform/internal.js";
import { LIBRARY, type Voice } from "../voice.js";

/** For a build in which the plugin, or one of its options, could not do its work. */
export function refuseBuild(cause: string, remedy: string): never {
  throw transformError("KEEPCTX_BAD_OPTION", `${cause}. ${remedy}.`);
}

/** The remedy that is left where `polyfill` cannot work. A library's users cannot import keepctx. */
export const withoutPolyfillOption = (voice: Voice): string =>
  voice[LIBRARY] ? "set polyfill: false" : 'import "keepctx/polyfill" yourself';

/** For a bundler in which the plugin can neither add to an entry nor redirect an import. */
export const refusePolyfill = (bundler: string, voice: Voice): never =>
  refuseBuild(
    `polyfill must be left out for ${bundler}`,
    voice[LIBRARY] ? "Set polyfill: false" : 'Import "keepctx/polyfill" first in each entry',
  );
