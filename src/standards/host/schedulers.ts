// Timers and their kin, whose callback runs in the frame of the call.
import { currentFrame, shared } from "../../core/slot.js";
import { callAwaited, callMicrotask, callReported, type Call } from "./calls.js";
import { globalObject, isOwnCallback, prototypeOf, type Method } from "./environment.js";
import { method, type Patch } from "./patch.js";

/** How the host treats a callback. */
export interface TaskKind {
  /** Of its resource, for lifecycle hooks. It is Node's, where Node has the function. */
  type: string;
  call: Call;
  /** Otherwise its resource ends when it is collected. */
  runsOnce: boolean;
}

/** Makes `callback` run in the current frame. */
export function createTask(callback: Method, { type, call, runsOnce }: TaskKind): Method {
  const frame = currentFrame();
  const tracked = shared.track ? shared.track(type, runsOnce)(callback) : callback;
  return function (...args) {
    return call(frame, tracked, this, args);
  };
}

const once = (type: string, call = callReported): TaskKind => ({ type, call, runsOnce: true });

/** A string of code is left as it is. */
const carryFirst = (callback: unknown, kind: TaskKind) =>
  isOwnCallback(callback) ? createTask(callback, kind) : callback;

const scheduler = (owner: object | undefined, name: string, kind: TaskKind) =>
  method(owner, name, (original, self, args) => {
    if (args.length > 0) args[0] = carryFirst(args[0], kind);
    return Reflect.apply(original, self, args);
  });

const TICK = once("TickObject");

/** For the `nextTick` of a bundled `process`, which no global leads to. */
export const carryTick = (callback: unknown): unknown => carryFirst(callback, TICK);

/** For every host. */
export const schedulerPatches = (): Patch[] => [
  scheduler(globalObject, "setTimeout", once("Timeout")),
  scheduler(globalObject, "setInterval", { type: "Timeout", call: callReported, runsOnce: false }),
  scheduler(globalObject, "setImmediate", once("Immediate")),
  scheduler(globalObject, "queueMicrotask", once("Microtask", callMicrotask)),
  scheduler(globalObject, "requestAnimationFrame", once("requestAnimationFrame")),
  scheduler(globalObject, "requestIdleCallback", once("requestIdleCallback")),
  scheduler(globalObject.process, "nextTick", TICK),
  scheduler(
    prototypeOf("Scheduler") ?? globalObject.scheduler,
    "postTask",
    once("postTask", callAwaited),
  ),
];
