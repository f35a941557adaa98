import { getContext } from "keepctx";

const ctx = getContext<{ id: string }>("example-jobs:job", {
  asyncContext: true,
  errorMessage: "useJob() found no job. Call it inside defineJob(), and add example-jobs/plugin.",
});

export const useJob = ctx.use;

export function defineJob<Result>(handler: () => Promise<Result>) {
  return (id: string) => ctx.callAsync({ id }, handler);
}
