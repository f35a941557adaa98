import assert from "node:assert/strict";
import { on, once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { manual } from "../../../support/docs.js";
import { middleware, timed, timedFetch } from "./recipes/timing.js";
import { output } from "./support/logger.js";

async function serve(handler) {
  const server = createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  after(() => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

const downstream = await serve((req, res) => setTimeout(() => res.end(), 20));

async function handle(req, res) {
  if (req.url === "/fail") return timed("query", () => Promise.reject(new Error("expected")));
  if (req.url === "/hang") return timed("wait", () => new Promise(() => res.write("begun")));
  const result = await timed(req.url, () => sleep(20, "result"));
  await timedFetch(`http://${downstream}/path?secret`);
  res.end(result);
}

const app = await serve((req, res) =>
  middleware(req, res, () => handle(req, res).catch(() => res.writeHead(500).end())),
);

test("the manual shows the recipe", () => {
  const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
  const shown = read("recipes/timing.js").replace(/^import .* from "\..*\n/gm, "");
  assert.ok(manual.includes(`\n${shown}\`\`\``));
});

test("each of many requests logs its own steps and calls", async () => {
  const lines = on(output, "line");
  const paths = Array.from({ length: 10 }, (_, index) => `/step-${index}`);
  const pathById = new Map();
  const request = async (path) => {
    const response = await fetch(`http://${app}${path}`);
    assert.equal(await response.text(), "result");
    pathById.set(response.headers.get("x-request-id"), path);
  };
  await Promise.all(paths.map(request));

  for await (const [{ requestId, outcome, ms, steps }] of lines) {
    const names = steps.map(({ name }) => name);
    assert.deepEqual([outcome, names], ["finished", [pathById.get(requestId), downstream]]);
    assert.ok(steps.every((step) => step.ms > 0) && ms >= steps[0].ms + steps[1].ms);
    pathById.delete(requestId);
    if (!pathById.size) break;
  }
});

test("a step that fails is timed", async () => {
  const [[line]] = await Promise.all([once(output, "line"), fetch(`http://${app}/fail`)]);
  assert.deepEqual([line.outcome, typeof line.steps[0].ms], ["failed", "number"]);
});

test("an aborted request shows the step that it was in", async () => {
  const { body } = await fetch(`http://${app}/hang`);
  const [[line]] = await Promise.all([once(output, "line"), body.cancel()]);
  assert.deepEqual([line.outcome, line.steps], ["aborted", [{ name: "wait" }]]);
});

test("outside a request, a step only does its work", async () => {
  assert.equal(await timed("job", () => "result"), "result");
});
