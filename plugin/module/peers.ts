// What the keepctx plugins of one build know of each other, also across installed copies.
import type { PluginOptions } from "../options.js";
import { isSelected } from "./selection.js";
import type { Warning } from "./warning.js";
import { LIBRARY } from "../voice.js";

export type { Warning };

/** Other versions read it, so it may only grow. */
export interface Peers {
  /** Who first gave each message. Only that one repeats it, when the module is built again. */
  speakers: Map<string, unknown>;
  /** Whether a plugin rewrites every function of every file. */
  rewritesAll?: boolean;
  /** For each plugin that does so in some files, tells which. */
  rewritesAllIn?: Map<string, (file: string) => boolean>;
  polyfills?: boolean;
}

const BUILDS = Symbol.for("keepctx.peers.v1");

/** `build` is any object that all of them are shown. */
export function joinPeers(build: object, options: PluginOptions, root = process.cwd()): Peers {
  const builds = ((globalThis as { [BUILDS]?: WeakMap<object, Peers> })[BUILDS] ??= new WeakMap());
  const peers: Peers = builds.get(build) ?? { speakers: new Map() };
  builds.set(build, peers);
  peers.polyfills ||= options.polyfill;

  const { asyncFunctions, include, exclude, transformInclude, transformFilter } = options;
  // Only the bundler knows what a hook filter lets through.
  if (asyncFunctions !== "all" || transformFilter) return peers;
  peers.rewritesAll ||= !(include ?? exclude ?? transformInclude ?? options[LIBRARY]);
  // By text, since a loader joins again for each module.
  (peers.rewritesAllIn ??= new Map()).set(
    [root, include, exclude, transformInclude, options[LIBRARY]].join("\0"),
    (file: string) =>
      isSelected(file, options, root) && (!transformInclude || Boolean(transformInclude(file))),
  );
  return peers;
}

function areRewritten(files: string[] | undefined, peers: Peers): boolean {
  const rewriters = [...(peers.rewritesAllIn?.values() ?? [])];
  const isRewritten = (file: string) => rewriters.some((rewrites) => rewrites(file));
  return peers.rewritesAll || (files?.every(isRewritten) ?? false);
}

/** A warning is not due if another plugin gives it, or has mended what it tells of. */
export function isDue(warning: Warning, peers: Peers, speaker: unknown, isBrowser = true): boolean {
  const { code, message, files } = warning;
  if (code === "KEEPCTX_UNREACHABLE" && areRewritten(files, peers)) return false;
  if (code === "KEEPCTX_LOWERED" && peers.polyfills && isBrowser) return false;
  if (!peers.speakers.has(message)) peers.speakers.set(message, speaker);
  return peers.speakers.get(message) === speaker;
}
