// Answers with what its scope holds. fetch.test.js is its client.
import { requestScope } from "keepctx/fetch";
import { createRequestContext } from "keepctx/request";

const context = createRequestContext(globalThis.options);
const log = [];

const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
const describeScope = () => `${context.get("name")} ${context.get("requestId")}\n`;

function streamScope(lines, type) {
  async function pull(controller) {
    await pause();
    if (lines-- === 0) return (controller.close(), controller.byobRequest?.respond(0));
    controller.enqueue(new TextEncoder().encode(describeScope()));
  }
  return new ReadableStream({ type, pull }, { highWaterMark: 0 });
}

async function* generateScope(lines) {
  while (lines--) yield new TextEncoder().encode(await pause().then(describeScope));
}

const SOURCES = {
  stream: streamScope,
  generator: (lines) => ReadableStream.from(generateScope(lines)),
  // What docs/differences.md advises where a byte stream cannot be followed as it is.
  bytes: (lines) => streamScope(lines, "bytes").pipeThrough(new TransformStream()),
};

async function handle(request) {
  if (request.method === "GET") return Response.json(log.splice(0));
  const { name, lines, source = "stream", hangs } = await request.json();
  context.set("name", name);
  context.onEnd(({ outcome }) => log.push(describeScope() + outcome));
  const hear = () => hangs && log.push(`heard ${context.get("name")}`);
  if (hangs || lines) request.signal.addEventListener("abort", hear);
  if (hangs) {
    log.push("waiting");
    await new Promise((resolve) => setTimeout(resolve, 60_000));
  }
  await pause();
  return new Response(lines ? SOURCES[source](lines) : describeScope());
}

export default { fetch: requestScope(context)(handle) };
