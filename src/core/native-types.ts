import type { Frame } from "./frame.js";

/** The part of `AsyncLocalStorage` that keepctx relies on. */
export interface NativeCarrier {
  getStore(): Frame | undefined;
  run<R>(frame: Frame | undefined, callback: () => R): R;
}

/** Structural, so that the types need neither `@types/node` nor a complete implementation. */
export type NativeCarrierClass = new () => {
  getStore(): any;
  run(store: any, callback: () => any): any;
};
