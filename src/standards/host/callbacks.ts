// Web APIs that take a callback, which runs in the frame of the call.
import { callAwaited, callReported, type Call } from "./calls.js";
import { wrapMembers } from "./dictionary.js";
import { globalObject, isOwnCallback, prototypeOf, type Method } from "./environment.js";
import { method, type Patch, type Trap } from "./patch.js";
import { createTask } from "./schedulers.js";

const carry = (callback: Method, call: Call) =>
  createTask(callback, { type: "Callback", call, runsOnce: false });

const carrying =
  (call: Call): Trap =>
  (original, self, args) => {
    const carried = args.map((arg) => (isOwnCallback(arg) ? carry(arg, call) : arg));
    return Reflect.apply(original, self, carried);
  };

const reported = carrying(callReported);
const awaited = carrying(callAwaited);

/** It takes a callback, or options that hold one. */
const startViewTransition: Trap = (original, self, args) => {
  const [options] = args;
  if (options && typeof options === "object") {
    args[0] = wrapMembers(options, ["types", "update"], (update) => carry(update, callAwaited));
  }
  return awaited(original, self, args);
};

/** None of these relies on another. */
export const callbackPatches = (): Patch[] => [
  method(prototypeOf("Document"), "startViewTransition", startViewTransition),
  method(prototypeOf("Element"), "startViewTransition", startViewTransition),
  method(prototypeOf("LockManager"), "request", awaited),
  method(prototypeOf("HTMLCanvasElement"), "toBlob", reported),
  method(prototypeOf("HTMLVideoElement"), "requestVideoFrameCallback", reported),
  method(prototypeOf("Geolocation"), "getCurrentPosition", reported),
  method(prototypeOf("Geolocation"), "watchPosition", reported),
  method(prototypeOf("DataTransferItem"), "getAsString", reported),
  method(prototypeOf("BaseAudioContext"), "decodeAudioData", reported),
  method(globalObject.Notification, "requestPermission", reported),
];
