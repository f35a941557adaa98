// Ordinary uses of async-heavy libraries. Each calls `log` from the callbacks that it hands over.
import DataLoader from "dataloader";
import ky from "ky";
import { Kysely, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from "kysely";
import pMap, { pMapIterable } from "p-map";
import PQueue from "p-queue";
import pRetry from "p-retry";
import { buffer, collect, filter, flatMap, parallelMap, take } from "streaming-iterables";

const turn = () => new Promise((resolve) => setImmediate(resolve));

async function* count(log, limit) {
  try {
    for (let n = 1; n <= limit; n++) yield log(await turn().then(() => n));
  } finally {
    log("closed");
  }
}

const slowDouble = (log) => async (n) => {
  await turn();
  return log(n * 2);
};

/** A database that answers every query with its SQL. */
function createDatabase(log) {
  const step = (name) => async () => void log(await name);
  const connection = {
    executeQuery: async ({ sql }) => ({ rows: [{ sql: log(await sql) }] }),
    async *streamQuery() {
      for await (const n of count(log, 3)) yield { rows: [{ n }] };
    },
  };
  const driver = {
    init: step("init"),
    acquireConnection: async () => (log("acquire"), connection),
    beginTransaction: step("begin"),
    commitTransaction: step("commit"),
    rollbackTransaction: step("roll back"),
    releaseConnection: step("release"),
  };
  return new Kysely({
    dialect: {
      createAdapter: () => new SqliteAdapter(),
      createDriver: () => driver,
      createIntrospector: (db) => new SqliteIntrospector(db),
      createQueryCompiler: () => new SqliteQueryCompiler(),
    },
    log: ({ level }) => void log(level),
  });
}

/** Shared, so that one task's job is started by the end of another's. */
const queue = new PQueue({ concurrency: 2 });

/** Shared, so that one batch serves every task. Each key is a task's `log`. */
const loader = new DataLoader(async (logs) => logs.map((log) => log("batch")));

export const scenarios = {
  "p-map": async (log) => [
    await pMap(count(log, 5), slowDouble(log), { concurrency: 2 }),
    await collect(pMapIterable([1, 2, 3], slowDouble(log), { concurrency: 2 })),
    await pMap([1, 2], () => Promise.reject(new Error("no")), { stopOnError: false }).catch(
      ({ errors }) => log(errors.length),
    ),
  ],

  "p-queue": async (log) => {
    const jobs = [1, 2, 3].map((n) => queue.add(() => slowDouble(log)(n), { priority: n }));
    return log(await Promise.all(jobs));
  },

  "p-queue, with bind": async (log, _, bind) => {
    const jobs = [1, 2, 3].map((n) => queue.add(bind(() => slowDouble(log)(n))));
    return log(await Promise.all(jobs));
  },

  dataloader: async (log) => log(await loader.load(log)),

  "p-retry": (log) =>
    pRetry(
      async (attempt) => {
        await turn();
        if (log(attempt) < 3) throw new Error("again");
        return "done";
      },
      {
        minTimeout: 1,
        onFailedAttempt: async ({ retriesLeft }) => log(await retriesLeft),
        shouldRetry: () => log(true),
      },
    ),

  kysely: async (log) => {
    const db = createDatabase(log);
    const insert = (trx) => trx.insertInto("pet").values({ id: 1 }).returningAll().execute();
    const abandon = async (trx) => Promise.reject(await insert(trx));
    return [
      await db.transaction().execute(insert),
      await db.transaction().execute(abandon).catch(log),
      await collect(take(2, db.selectFrom("pet").selectAll().stream())),
    ];
  },

  ky: async (log, origin) => {
    const hooks = {
      beforeRequest: [async ({ method }) => void log(await method)],
      beforeRetry: [({ request }) => (log("retry"), request.headers.set("x-retry", "yes"))],
      afterResponse: [(_request, _options, { status }) => void log(status)],
    };
    return log(await ky(origin, { hooks, retry: { delay: () => log(1) } }).json());
  },

  "streaming-iterables": async (log) => {
    const doubled = parallelMap(2, slowDouble(log), buffer(2, count(log, 6)));
    const large = filter(async (n) => log(await n) > 2, doubled);
    const signed = flatMap((n) => [log(n), -n], large);
    return [await collect(signed), await collect(take(2, count(log, 9)))];
  },
};
