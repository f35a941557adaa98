/** Stops a program in which no hook can work, before it runs. */
export function refuseRuntime(cause: string, remedy: string): never {
  const error = new Error(`[keepctx] ${cause}. ${remedy}.`);
  throw Object.assign(error, { code: "KEEPCTX_UNSUPPORTED" });
}
