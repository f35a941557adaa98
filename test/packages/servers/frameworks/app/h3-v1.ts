import { createApp, defineEventHandler, readBody, send } from "h3-v1";
import { describeScope, fulfil } from "#app";

export const app = createApp({
  onError(_, event) {
    event.node.res.statusCode = 500;
    return send(event, JSON.stringify({ scope: describeScope() }));
  },
}).use(defineEventHandler(async (event) => fulfil(await readBody(event))));
