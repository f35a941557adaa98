import { refuse } from "../core/arguments.js";
import { defer, shared } from "../core/slot.js";
import { trackAwait } from "./awaits.js";
import {
  createLife,
  destroy,
  hooks,
  init,
  lifecycle,
  runInLife,
  type HookCallbacks,
} from "./lifecycle.js";

/** What `createHook` gives. It reports nothing until it is enabled. */
export interface AsyncHook {
  enable(): this;
  disable(): this;
}

/** For the polyfill. The two callbacks of a `then` share one resource. */
const track = (type: string, runsOnce?: boolean) => {
  const life = createLife();
  init(life, type, true);
  return (callback: any) =>
    typeof callback === "function"
      ? function (this: unknown, ...args: unknown[]) {
          try {
            return runInLife(life, () => Reflect.apply(callback, this, args));
          } finally {
            if (runsOnce) destroy(life);
          }
        }
      : callback;
};

const follow = () => {
  shared.track = hooks.size ? track : undefined;
  shared.onAwait = hooks.size ? trackAwait : undefined;
};

/** Node's `createHook`, for an `AsyncResource`, a patched callback and a transformed await. */
export const createHook = (callbacks: HookCallbacks): AsyncHook => {
  const update = (lifecycle.follow ??= follow);
  const hook: AsyncHook & HookCallbacks = {
    enable() {
      hooks.add(hook);
      update();
      return hook;
    },
    disable() {
      hooks.delete(hook);
      // Later, since the hooks of version 0.1 must still see a resumed function leave.
      defer(update);
      return hook;
    },
  };
  for (const event of ["init", "before", "after", "destroy", "promiseResolve"] as const) {
    const callback = (hook[event] = callbacks[event] as never);
    if (callback !== undefined && typeof callback !== "function") {
      refuse("ERR_ASYNC_CALLBACK", `hook.${event}`, "a function", callback);
    }
  }
  return hook;
};
