import { context } from "#app";
import { app } from "../app/h3-v2.js";
import { requestScope } from "keepctx/fetch";

export default { fetch: requestScope(context)(app.fetch) };
