import { setTimeout as sleep } from "node:timers/promises";

/** Runs `count` scopes at once, which wake in another order than they started in. */
export const inScopes = (context, count, task) =>
  Promise.all(
    Array.from({ length: count }, (_, index) => {
      const requestId = `r${index}`;
      const values = { requestId, user: `user of ${requestId}`, secret: "hunter2" };
      return context.run(values, () => sleep((index * 7) % 5).then(() => task(requestId, index)));
    }),
  );

/** Would end a line or a header, and start a forged one. */
export const FORGERY = 'a\r\n{"level":"error"}\nx-admin: 1,role=admin;b="é"';
