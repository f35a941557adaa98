import { H3 } from "h3";
import { describeScope, fulfil, type Order } from "#app";

export const app = new H3({
  silent: true,
  onError: () => Response.json({ scope: describeScope() }, { status: 500 }),
}).post("/", async (event) => fulfil((await event.req.json()) as Order));
