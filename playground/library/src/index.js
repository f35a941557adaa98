import { getContext } from "keepctx";

const ctx = getContext("example-jobs:job", { asyncContext: true });

export const useJob = ctx.use;

export function defineJob(handler, { queue = "default" } = {}) {
  //! keepctx-ignore: the handler is rewritten in the build of whoever writes it
  return (id) => ctx.callAsync({ id, queue }, handler);
}
