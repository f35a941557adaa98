// The module that each runtime serves. fetch.test.js is its client.
import { requestScope } from "keepctx/fetch";
import { createRequestContext } from "keepctx/request";

const context = createRequestContext();
const endings = [];

const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
const describeScope = () => `${context.get("name")} ${context.get("requestId")}\n`;

function streamScope(lines) {
  async function pull(controller) {
    await pause();
    if (lines-- === 0) return controller.close();
    controller.enqueue(new TextEncoder().encode(describeScope()));
  }
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

async function handle(request) {
  if (request.method === "GET") return Response.json(endings.splice(0));
  const { name, lines } = await request.json();
  context.set("name", name);
  context.onEnd(({ outcome }) => endings.push(describeScope() + outcome));
  await pause();
  return new Response(lines ? streamScope(lines) : describeScope());
}

export default { fetch: requestScope(context)(handle) };
