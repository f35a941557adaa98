import type { NativeCarrierClass } from "./native-types.js";

/** The options of `createContext`, and of a key in a namespace. */
export interface ContextOptions<T = any> {
  /** Carry the value with `AsyncLocalStorage` where there is one, so no transform is needed. */
  asyncContext?: boolean;
  /** The class for `asyncContext`. The default is the global one, else Node's. */
  AsyncLocalStorage?: NativeCarrierClass;
  /**
   * Hold an object only weakly once its call has returned, or that call's promise has settled. A
   * timer that outlives the call then keeps nothing alive, and may find no value.
   */
  weak?: boolean;
  /** Shown in errors. */
  name?: string;
  /** What `use` and `tryUse` give when there is no other value. It never conflicts. */
  defaultValue?: T;
  /** The text of the error that `use` throws when there is no value. */
  errorMessage?: string;
}
