import { createContext } from "keepctx";

export const userContext = createContext({ name: "user" });

export function report(step) {
  console.log(`${step.padEnd(28)} sees ${userContext.tryUse() ?? "no user"}`);
}
