// The one entry with a side effect: it makes the host's schedulers carry the slot's frame.
import { fail } from "../../core/errors.js";
import { NativePromise, shared } from "../../core/slot.js";
import { start } from "./start.js";
import { callbackPatches } from "./callbacks.js";
import { isBrowser } from "./environment.js";
import { listenerPatches, patchHandlers } from "./events.js";
import { watchLateReports } from "./failures.js";
import { install, printAs } from "./patch.js";
import { isPromiseReplaced, promisePatches, rejectionPatches, settled } from "./promises.js";
import { requestPatches } from "./requests.js";
import { carryTick, schedulerPatches } from "./schedulers.js";
import { streamPatches } from "./streams.js";

/** Without these the polyfill is of no use, so it says so, and leaves the host as it was. */
function patchPromisesAndTimers(): void {
  const refused = install([...promisePatches(), ...schedulerPatches()]);
  if (!refused) return;
  fail(
    "KEEPCTX_FROZEN_HOST",
    `${String(refused.name)} is read-only. Load keepctx/polyfill before freezing it.`,
  );
}

/** An API that the page or an extension has locked is left, and carries no context. */
function patchWebApis(): void {
  for (const patch of [...callbackPatches(), ...rejectionPatches()]) install([patch]);
  install(streamPatches());
  install(requestPatches());
  // Its listener must not get a wrapper.
  watchLateReports();
  install(listenerPatches());
  patchHandlers();
}

if (!shared.patched) {
  patchPromisesAndTimers();
  // Node also exports these classes from modules, which would then differ.
  if (isBrowser) patchWebApis();
  shared.patched = true;
} else if (!shared.originals) {
  // Version 0.1.0 came first. Its patches carry the same frame, but Dexie can tell its `then`.
  const { then } = NativePromise.prototype;
  if (then.name === shared.nativeThen.name) printAs(then, shared.nativeThen);
}

// A lowered async function gives a promise of the global class, so otherwise `await` is native.
if (!isPromiseReplaced) shared.defer ??= (job) => void shared.nativeThen.call(settled, job);
shared.carryTick ??= carryTick;
shared.quiet = true;

// This stays last, so that every patch lies between the two.
shared.polyfillBounds ??= [start, new Error().stack];
