// One set of checks for every framework. app/app.ts is the other side.
import assert from "node:assert/strict";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const TOGETHER = 20;

/** The body comes in two parts, so that the handler starts from an event of the socket. */
async function post(url, agent, order) {
  const body = JSON.stringify(order);
  const headers = { "content-type": "application/json", "content-length": body.length };
  const req = request(url, { method: "POST", agent, headers, timeout: 30_000 });
  req.on("timeout", () => req.destroy(new Error("No answer.")));
  req.write(body.slice(0, 5));
  const [[res]] = await Promise.all([
    once(req, "response"),
    sleep(20).then(() => req.end(body.slice(5))),
  ]);
  return { status: res.statusCode, id: res.headers["x-request-id"], body: await text(res) };
}

/** @param hasErrorHook Whether the app can answer for an error, from inside the scope. */
export async function checkScopes(t, url, { hasErrorHook = true } = {}) {
  const agent = new Agent({ keepAlive: true });

  async function takeEndings() {
    const endings = [];
    for (let tries = 0; tries < 50 && endings.length < TOGETHER; tries++) {
      endings.push(...JSON.parse((await post(url, agent, { reply: "endings" })).body).endings);
    }
    return endings.sort();
  }

  for (const reply of ["json", "stream", "error"]) {
    await t.test(`${TOGETHER} requests at once each see their own scope: ${reply}`, async () => {
      const names = Array.from({ length: TOGETHER }, (_, index) => `${reply}-${index}`).sort();
      const answers = await Promise.all(
        names.map((name) => post(url, agent, { name, reply, together: TOGETHER })),
      );
      const endings = await takeEndings();
      const ids = endings.map((ending) => ending.split(" ")[1]);
      assert.equal(new Set(ids).size, TOGETHER);

      answers.forEach(({ status, id, body }, index) => {
        const scope = `${names[index]} ${ids[index]}`;
        assert.equal(endings[index], `${scope} ${reply === "error" ? "failed" : "finished"}`);
        assert.equal(status, reply === "error" ? 500 : 200);
        if (reply === "error" && !hasErrorHook) return;
        assert.equal(id, ids[index]);
        assert.equal(body, reply === "stream" ? `${scope}\n`.repeat(4) : JSON.stringify({ scope }));
      });
    });
  }
  agent.destroy();
}
