import { byName, compare } from "../harness/compare.js";
import { useAllCores, useLastCore } from "../harness/cores.js";
import { buildReleased } from "../harness/released.js";
import { atLeast, atMost } from "../harness/report.js";
import { inProcess } from "../harness/subject.js";
import { openConnections } from "../servers/load.js";

const SERVER = new URL("../servers/server.js", import.meta.url);
const CONNECTIONS = 200;
const WARM_UP = 8000;
const SOAK = 100_000;
const ROUND = 1000;

/** A release that no adapter may fall behind. It is a peer on every framework. */
const RELEASE = "1f79cfb";

/** The peers on each framework, with the share of their throughput that is the budget and the goal. */
const PEERS = {
  "node:http": { "hand-written": [0.9, 0.95] },
  Express: { "hand-written": [0.95] },
  Fastify: {
    "hand-written": [0.9, 0.95],
    "@fastify/request-context": [0.98, 1],
    "@fastify/request-context alone": [0.85],
  },
  NestJS: { "hand-written": [0.95], "nestjs-cls": [1] },
  Koa: { "hand-written": [0.81, 0.95], [RELEASE]: [0.94, 1] },
  Hono: { "hand-written": [0.88, 0.95] },
  Fetch: { "hand-written": [0.9, 0.95] },
};

/** A warm server. `measure` gives a round's milliseconds for each request, and the heap after it. */
async function startServer(parameters) {
  const server = await inProcess(SERVER, parameters)();
  let client;
  const stop = () => (client?.close(), server.stop());
  try {
    client = await openConnections((await server.measure()).port, CONNECTIONS);
    await client.send(WARM_UP);
  } catch (error) {
    await stop();
    throw error;
  }

  async function measure(count = ROUND) {
    const before = await server.measure();
    const start = performance.now();
    await client.send(count);
    const wall = (performance.now() - start) / count;
    const { cpu, heap } = await server.measure();
    return { wall, cpu: (cpu - before.cpu) / count, heap };
  }
  return { measure, stop };
}

async function soak(framework) {
  const server = await startServer({ framework, library: "keepctx", collect: true });
  try {
    // Compiled code is on the heap too, and keeps growing for a while after the warm-up.
    const { heap: before } = await server.measure(SOAK / 4);
    const { heap: after } = await server.measure(SOAK);
    const keepctx = { ratio: after / before, amount: after / 1e6 };
    return { name: framework, budget: atMost(1.05), figures: { keepctx } };
  } finally {
    await server.stop();
  }
}

async function race(framework, others, releaseDist) {
  const peers = { ...others, [RELEASE]: others[RELEASE] ?? [0.97, 1] };
  const storeOf = (name) =>
    name === RELEASE ? { library: "keepctx", dist: releaseDist } : { library: name };
  const figure = await compare(
    byName(
      ["keepctx", ...Object.keys(peers)],
      (name) => () => startServer({ framework, ...storeOf(name) }),
    ),
    // One process can be 2% quicker than the next for its whole life, and the margins are as small.
    { launches: 9, warmUps: 1, rounds: 11, patienceMs: 20_000 },
  );
  return Object.entries(peers).map(([peer, [budget, goal]]) => ({
    name: `${framework}, against ${peer}`,
    budget: atLeast(budget),
    goal: goal && atLeast(goal),
    figures: {
      keepctx: figure("keepctx", peer, ({ cpu }) => 1000 / cpu),
      "keepctx, by wall time": figure("keepctx", peer, ({ wall }) => 1000 / wall),
    },
  }));
}

export default async function* () {
  const releaseDist = buildReleased(RELEASE);
  // The load comes from this process, and the servers run on the first core.
  useLastCore();
  const races = [];
  for (const entry of Object.entries(PEERS)) races.push(...(await race(...entry, releaseDist)));
  yield {
    title: "Server throughput",
    caption: "Requests for each second of the server's processor time, against a peer's.",
    unit: "req/s",
    rows: races,
  };

  const soaks = [];
  for (const framework of Object.keys(PEERS)) soaks.push(await soak(framework));
  yield {
    title: "Server heap",
    caption:
      "The live heap after 100,000 checked requests on 200 connections, against the heap before them.",
    unit: "MB",
    rows: soaks,
  };
  useAllCores();
}
