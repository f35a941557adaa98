// workerd's `node:http` servers have no sockets: the worker hands each its requests.
import { handleAsNodeRequest } from "cloudflare:node";
import { writeFileSync } from "node:fs";
import app, { adapters } from "./node-responses.js";

export default {
  fetch(request) {
    const name = new URL(request.url).pathname.split("/")[1];
    const adapter = adapters.find((one) => one.name === name);
    if (!name) return Response.json(adapters.map(({ name, kinds }) => ({ name, kinds })));
    if (!adapter) return app.fetch(request);
    // Each request has a folder for files of its own.
    writeFileSync(globalThis.FILE_PATH, "0123456789");
    return handleAsNodeRequest(adapter.ports[+request.headers.has("x-mounted")], request);
  },
};
