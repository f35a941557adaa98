// What the keepctx plugins of one build know of each other, also across installed copies.
import type { PluginOptions } from "../options.js";

export interface Warning {
  code: string;
  message: string;
}

/** Other versions read it, so it may only grow. */
export interface Peers {
  /** Who first gave each message. Only that one repeats it, when the module is built again. */
  speakers: Map<string, unknown>;
  rewritesAll?: boolean;
  polyfills?: boolean;
}

const BUILDS = Symbol.for("keepctx.peers.v1");

/** `build` is any object that all of them are shown. */
export function joinPeers(build: object, options: PluginOptions): Peers {
  const builds = ((globalThis as { [BUILDS]?: WeakMap<object, Peers> })[BUILDS] ??= new WeakMap());
  const peers: Peers = builds.get(build) ?? { speakers: new Map() };
  builds.set(build, peers);
  const { asyncFunctions, include, transformInclude, transformFilter, polyfill } = options;
  peers.rewritesAll ||=
    asyncFunctions === "all" && !(include ?? transformInclude ?? transformFilter);
  peers.polyfills ||= polyfill;
  return peers;
}

/** A warning is not due if another plugin gives it, or has mended what it tells of. */
export function isDue(warning: Warning, peers: Peers, speaker: unknown, isBrowser = true): boolean {
  const { code, message } = warning;
  if (code === "KEEPCTX_UNREACHABLE" && peers.rewritesAll) return false;
  if (code === "KEEPCTX_LOWERED" && peers.polyfills && isBrowser) return false;
  if (!peers.speakers.has(message)) peers.speakers.set(message, speaker);
  return peers.speakers.get(message) === speaker;
}
