import { context } from "#app";
import { routeHandler } from "#next";
import { requestScope } from "keepctx/fetch";

export const POST = requestScope(context)(routeHandler);
