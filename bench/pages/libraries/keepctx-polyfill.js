import "../../../dist/polyfill.js";

export * from "./keepctx.js";
