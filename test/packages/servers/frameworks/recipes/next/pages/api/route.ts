import { context } from "#app";
import { apiHandler } from "#next";
import { requestScope } from "keepctx/node";

export default requestScope(context)(apiHandler);
