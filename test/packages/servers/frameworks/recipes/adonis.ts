import { createServer } from "node:http";
import { context } from "#app";
import { ignitor } from "../app/adonis.js";
import { requestScope } from "keepctx/node";

await ignitor.httpServer().start((handle) => createServer(requestScope(context)(handle)));
