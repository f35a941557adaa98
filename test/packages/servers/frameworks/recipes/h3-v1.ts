import { createServer } from "node:http";
import { toNodeListener } from "h3-v1";
import { context } from "#app";
import { app } from "../app/h3-v1.js";
import { requestScope } from "keepctx/node";

export const server = createServer(requestScope(context)(toNodeListener(app)));
