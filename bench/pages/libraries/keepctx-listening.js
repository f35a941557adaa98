export * from "./keepctx-polyfill.js";

addEventListener("unhandledrejection", () => {});
