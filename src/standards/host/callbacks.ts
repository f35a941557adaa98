// Web APIs that take a callback, which runs in the frame of the call.
import { NativePromise } from "../../core/slot.js";
import { callAwaited } from "./calls.js";
import { isDictionary, wrapMembers } from "./dictionary.js";
import { apply, globalObject } from "./environment.js";
import { callReported } from "./failures.js";
import { interfaces, methods, type Patch, type Trap } from "./patch.js";
import { createTask, scheduling } from "./schedulers.js";

// Callbacks are among the first three arguments.
const reported = scheduling("Callback", callReported, true, 3);
const repeated = scheduling("Callback", callReported, false, 3);
const awaited = scheduling("Callback", callAwaited, true, 3);

/** It takes a callback, or options that hold one. */
const startViewTransition: Trap = (original, self, args) => {
  if (isDictionary(args[0])) {
    args[0] = wrapMembers(args[0], ["types", "update"], (update) =>
      createTask(update, "Callback", callAwaited),
    );
  }
  return awaited(original, self, args);
};

/** None of these relies on another. */
export const callbackPatches: Patch[] = [
  ...interfaces({
    Document: { startViewTransition },
    Element: { startViewTransition },
    LockManager: { request: awaited },
    HTMLCanvasElement: { toBlob: reported },
    HTMLVideoElement: { requestVideoFrameCallback: reported },
    Geolocation: { getCurrentPosition: reported, watchPosition: repeated },
    DataTransferItem: { getAsString: reported },
    BaseAudioContext: { decodeAudioData: reported },
  }),
  ...methods(globalObject.Notification, { requestPermission: reported }),
  // These only give a promise its origin, as every patched method does.
  ...methods(NativePromise, {
    reject: apply,
    all: apply,
    any: apply,
    race: apply,
  }),
];
