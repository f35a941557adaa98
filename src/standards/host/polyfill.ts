// The one entry with a side effect: it makes the host's schedulers carry the slot's frame.
import { fail } from "../../core/errors.js";
import { NativePromise, shared } from "../../core/slot.js";
import { start } from "./start.js";
import { callbackPatches } from "./callbacks.js";
import { isBrowser } from "./environment.js";
import { listenerPatches, patchHandlers } from "./events.js";
import { watchLateReports } from "./failures.js";
import { install, printAs } from "./patch.js";
import { isPromiseReplaced, promisePatches, settled } from "./promises.js";
import { requestPatches } from "./requests.js";
import { schedulerPatches } from "./schedulers.js";
import { streamPatches } from "./streams.js";

if (!shared.patched) {
  // Without these the polyfill is of no use, so it says so, and leaves the host as it was.
  const locked = install([...promisePatches, ...schedulerPatches]) as string | undefined;
  if (locked) {
    fail("KEEPCTX_FROZEN_HOST", `${locked} is read-only. Load keepctx/polyfill first.`);
  }

  // Only in a browser: Node also exports these classes from modules, which would then differ.
  if (isBrowser) {
    // Its listener must get no wrapper.
    watchLateReports();
    // An API that the page or an extension has locked is left, and carries no context.
    for (const patch of callbackPatches) install([patch]);
    install(streamPatches());
    install(requestPatches);
    install(listenerPatches);
    patchHandlers();
  }
  shared.patched = true;
} else if (!shared.originals) {
  // Version 0.1.0 came first. Its patches carry the same frame, but Dexie can tell its `then`.
  const then = NativePromise.prototype.then;
  if (then.name === shared.nativeThen.name) printAs(then, shared.nativeThen);
}

// A lowered async function gives a promise of the global class, so otherwise `await` is native.
if (!isPromiseReplaced) shared.defer ??= (job) => void shared.nativeThen.call(settled, job);
shared.quiet = true;

// This stays last, so that every patch lies between the two.
shared.polyfillBounds ??= [start, new Error().stack];
