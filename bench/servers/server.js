// One server on loopback. A round only reports on it: the load comes from the parent process.
import { once } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { now } from "../harness/clock.js";
import { FRAMEWORKS } from "./frameworks.js";
import { STORES } from "./stores.js";

const { framework, library, dist, collect } = JSON.parse(process.argv[2]);
const store = await STORES[library](dist);

const server = await FRAMEWORKS[framework](store, async () => {
  // Other requests run meanwhile, so a store that crosses values shows it.
  await nextTurn();
  return `${store.read()}.`;
});
server.keepAliveTimeout = 600_000;
await once(server.listen(0, "127.0.0.1"), "listening");
process.on("disconnect", process.exit);

export default function report() {
  if (collect) globalThis.gc();
  return { port: server.address().port, cpu: now(), heap: process.memoryUsage().heapUsed };
}
