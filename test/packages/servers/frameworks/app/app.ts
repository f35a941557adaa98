// What the apps on all frameworks do with a request. scopes.js is their client.
import { setTimeout as sleep } from "node:timers/promises";
import { createRequestContext } from "keepctx/request";

export const context = createRequestContext<{ name: string; guard: string }>({ key: "app" });

export interface Order {
  name: string;
  /** How many requests must be in their handlers at once, before any of them goes on. */
  together: number;
  reply: "json" | "stream" | "error" | "endings";
}

const endings: string[] = [];
const waiting: (() => void)[] = [];

export const describeScope = () => `${context.get("name")} ${context.get("requestId")}`;

/** Gives an object to send as JSON or a stream, or throws. */
export async function fulfil({ name, together, reply }: Order): Promise<object> {
  if (reply === "endings") return { endings: endings.splice(0) };
  context.set("name", name);
  context.onEnd(({ outcome }) => endings.push(`${describeScope()} ${outcome}`));
  await new Promise<void>((resolve) => {
    if (waiting.push(resolve) === together) for (const wake of waiting.splice(0)) wake();
  });
  if (reply === "error") throw new Error("ordered");
  return reply === "stream" ? streamScope() : { scope: describeScope() };
}

function streamScope(lines = 4) {
  const pull = async (controller: ReadableStreamDefaultController) => {
    await sleep(3);
    if (lines-- === 0) return controller.close();
    controller.enqueue(new TextEncoder().encode(`${describeScope()}\n`));
  };
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}
