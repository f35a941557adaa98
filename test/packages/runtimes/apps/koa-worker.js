// Koa in a worker, with bodies that read the scope as they are sent.
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { httpServerHandler } from "cloudflare:node";
import { requestScope } from "keepctx/koa";
import { createRequestContext } from "keepctx/request";
import Koa from "koa";

const context = createRequestContext({ idHeader: "x-name" });
const look = () => String(context.get("requestId"));

async function* rows() {
  yield look();
}

const app = new Koa().use(requestScope(context)).use((ctx) => {
  ctx.body = ctx.path === "/json" ? { toJSON: look } : Readable.from(rows());
});
createServer(app.callback()).listen(8080);

export default httpServerHandler({ port: 8080 });
