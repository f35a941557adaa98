import { createHook } from "../../../dist/async-hooks.js";

export * from "./keepctx-polyfill.js";

// Harder than never having enabled one: the slot must get its layout back.
createHook({ init() {} })
  .enable()
  .disable();
