// Each app has this as src/probe.ts.
import { createContext } from "keepctx";

export const ctx = createContext<string>();
export const tick = () => new Promise((done) => setTimeout(done));

async function read() {
  await tick();
  return ctx.tryUse() ?? "-";
}

/** What two interleaved tasks see, in their own function and then in a helper: "aa bb" at best. */
export async function probe(): Promise<string> {
  const tasks = ["a", "b"].map((id) =>
    ctx.callAsync(id, async () => {
      await tick();
      return (ctx.tryUse() ?? "-") + (await read());
    }),
  );
  return (await Promise.all(tasks)).join(" ");
}
