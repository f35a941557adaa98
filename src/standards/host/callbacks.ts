// Web APIs that take a callback, which runs in the frame of the call.
import { awaited } from "./failures.js";
import { host, isOwnCallback, patchMethods, viewCallbacks } from "./interfaces.js";
import { patch, type Method } from "./patch.js";

export const patchCallbacks = (task: (callback: Method, type: string) => Method): void => {
  // A lock and a view transition await what their callback returns.
  const wrap = (callback: Method) => task(awaited(callback), "Callback");
  const carrying = (original: Method, self: unknown, args: unknown[], name?: string) =>
    Reflect.apply(
      original,
      self,
      args.map((arg) =>
        isOwnCallback(arg)
          ? wrap(arg)
          : name === "startViewTransition"
            ? viewCallbacks(arg, wrap)
            : arg,
      ),
    );
  patchMethods(
    /^(Document|(HTMLCanvas|HTMLVideo)?Element|LockManager|Geolocation|DataTransferItem|BaseAudioContext)$/,
    /^(startViewTransition|toBlob|request($|V)|getAsString|getCurrentP|watchP|decode)/,
    carrying,
  );
  patch(host.Notification, "requestPermission", carrying);
};
