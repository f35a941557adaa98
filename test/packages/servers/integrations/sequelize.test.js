import assert from "node:assert/strict";
import { after, beforeEach, test } from "node:test";
import { createClsNamespace } from "keepctx/cls";
import { createRequestContext } from "keepctx/request";
import { DataTypes, Sequelize } from "sequelize";
import { startPostgres } from "./support/postgres.js";
import { inScopes } from "./support/tasks.js";

const CONNECTIONS = 10;

const postgres = await startPostgres();
const sequelize = new Sequelize({
  ...postgres.connection,
  dialect: "postgres",
  logging: false,
  pool: { max: CONNECTIONS },
});
after(() => sequelize.close().finally(postgres.stop));

const Row = sequelize.define("row", { name: DataTypes.TEXT });
const names = async () => (await Row.findAll()).map((row) => row.name).sort();
const context = createRequestContext();

beforeEach(async () => {
  Sequelize.useCLS(createClsNamespace());
  await Row.sync({ force: true });
});

/** Gives a function that resolves once it has been called `count` times. */
function barrier(count) {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return () => (--count === 0 && open(), opened);
}

/** Every odd transaction rolls back. Each calls `meet` between its write and its read. */
async function commitHalf(count, meet) {
  const results = await inScopes(context, count, (id, index) => {
    let seen;
    const done = sequelize.transaction(async () => {
      await Row.create({ name: context.get("requestId") });
      await meet();
      seen = await names();
      await meet();
      if (index % 2) throw new Error("undo");
    });
    return done.then(
      () => ({ id, seen, outcome: "commit" }),
      (error) => ({ id, seen, outcome: error.message }),
    );
  });
  results.forEach(({ outcome }, index) => assert.equal(outcome, index % 2 ? "undo" : "commit"));
  const committed = results.filter((_, index) => index % 2 === 0).map(({ id }) => id);
  assert.deepEqual(await names(), committed.sort());
  return results;
}

for (const [store, args] of [
  ["its own store", []],
  ["the request's store", [context]],
]) {
  test(`transactions that are all open at once commit and roll back apart, on ${store}`, async () => {
    Sequelize.useCLS(createClsNamespace(...args));
    const [written, read] = [barrier(CONNECTIONS), barrier(CONNECTIONS)];
    let calls = 0;
    const results = await commitHalf(CONNECTIONS, () =>
      calls++ < CONNECTIONS ? written() : read(),
    );
    for (const { id, seen } of results) assert.deepEqual(seen, [id]);
  });
}

test("so do transactions that queue for a connection", async () => {
  for (const { id, seen } of await commitHalf(CONNECTIONS * 10, () => {})) {
    assert.ok(seen.includes(id));
  }
});

test("a savepoint rolls back alone, and its parent is current again", async () => {
  await sequelize.transaction(async (transaction) => {
    const inner = sequelize.transaction({ transaction }, async () => {
      await Row.create({ name: "inner" });
      throw new Error("undo");
    });
    await assert.rejects(inner, /undo/);
    await Row.create({ name: "outer" });
    assert.equal(await Row.count({ transaction: null }), 0);
  });
  assert.deepEqual(await names(), ["outer"]);
});

test("work that outlives a transaction leaves it, from a nested scope too", async () => {
  const namespace = createClsNamespace();
  Sequelize.useCLS(namespace);
  const committed = barrier(2);
  let late;
  await sequelize.transaction(async () => {
    late = namespace.runPromise(() => committed().then(() => Row.create({ name: "late" })));
  });
  await Promise.all([committed(), late]);
  assert.deepEqual(await names(), ["late"]);
});

test("a write to the request inside a transaction reaches the request", () =>
  context.run({}, async () => {
    await sequelize.transaction(async () => context.set("user", "ada"));
    assert.deepEqual(context.toObject(), { user: "ada" });
  }));
