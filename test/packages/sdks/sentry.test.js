import assert from "node:assert/strict";
import { test } from "node:test";
import { inEachEngine, onNode } from "./hosts.js";
import { bundleBothWays, bundleWithSentry, coreOf, SUPPORTED } from "./sentry-versions.js";

const tasks = (setUp) => `
  import { concurrentTasks } from "./fixtures/sentry.js";
  ${setUp};
  export default await concurrentTasks(Sentry)`;

const withoutTraces = ({ scopes, parents }) => ({ scopes, parents });

const NODE_IMPORTS = `
  import * as Sentry from "@sentry/node";
  import { keepctxIntegration } from "keepctx/sentry";
  import { options } from "./recipes/options.js";`;

function tasksOnNode(integrations) {
  const init = `Sentry.init({ ...options, defaultIntegrations: false, integrations: [${integrations}] })`;
  return onNode(NODE_IMPORTS + tasks(init)).then(withoutTraces);
}

const expected = await tasksOnNode("");

const clients = `
  const init = () => Sentry.init({ ...options, integrations: integrations() });
  async function start(message) {
    init();
    Sentry.withScope(() => Sentry.captureMessage(message));
    await Sentry.close();
  }
  await Sentry.withScope(() => start("first"));
  await start("second");
  const task = Sentry.withScope(async () => (await 0, Sentry.captureMessage("older task")));
  init();
  await task;
  await Sentry.close();
  export default sent.flatMap(({ event }) => event.message ?? [])`;

const supported = [];
for (const version of SUPPORTED) {
  supported.push({
    version,
    tasks: await bundleWithSentry(version, tasks(`import "./recipes/sentry.js"`)),
    clients: await bundleWithSentry(version, clients),
  });
}
const bare = await bundleWithSentry("11", tasks("Sentry.init(options)"));

/** With keepctx's strategy, the tag would be the task's own, and the grandchild the child's. */
const startTwice = `
  for (const _ of [1, 2]) Sentry.init({ ...options, integrations: integrations() });
  Sentry.withIsolationScope(() => Sentry.setTag("task", "a"));
  const span = (name, callback) => Sentry.startSpan({ name }, callback);
  const parent = span("root", () => span("child", (child) =>
    span("grandchild", (own) => Sentry.spanToJSON(own).parent_span_id === child.spanContext().spanId)));
  export default [parent, Sentry.getIsolationScope().getScopeData().tags]`;

const unsupported = {
  "Sentry 9": [await bundleBothWays("9", startTwice), /core 9.*cannot work.*Use Sentry 10 or 11/],
  "a Sentry that takes no strategy": [
    await bundleBothWays("11", startTwice, {
      ownCore: `${import.meta.dirname}/fixtures/sentry-unknown-core.js`,
    }),
    /core 11.*cannot work/,
  ],
  "another version's core": [
    await bundleBothWays("11", startTwice, { ownCore: coreOf("10") }),
    /core 10.*Install the same version/,
  ],
};

inEachEngine((run, browser) => {
  for (const { version, tasks, clients } of supported) {
    test(`Sentry ${version}: concurrent tasks have their scopes and parents, as on Node`, async () => {
      const seen = await run(tasks);
      // In a browser, Sentry 10 itself lifts `suppressTracing` at the first await.
      if (version !== "11") for (const id of "abc") delete seen.parents[`${id} suppressed`];
      assert.deepEqual(withoutTraces(seen), expected);
      assert.deepEqual(seen.scopes["b in then"], {
        tags: { page: "home", task: "b", step: "b" },
        user: "b",
        breadcrumbs: ["loaded", "b"],
        span: "b child",
      });
      assert.equal(seen.parents["b child"], "b");
      assert.equal(seen.parents["b grandchild"], "b child");
    });

    test(`Sentry ${version}: a client that starts in a scope, or after another, sends`, async () => {
      assert.deepEqual(await run(clients), ["first", "second", "older task"]);
    });
  }

  test("without the integration, tasks share their scopes", async () => {
    assert.notDeepEqual(withoutTraces(await run(bare)), expected);
  });

  for (const [name, [{ keepctx, plain }, warning]] of Object.entries(unsupported)) {
    test(`with ${name}, the integration warns once and changes nothing`, async () => {
      const [seen, without] = [await browser.run(keepctx), await browser.run(plain)];
      assert.deepEqual(seen.result, [false, { task: "a" }]);
      assert.deepEqual(seen.result, without.result);
      const added = seen.errors.filter((error) => !without.errors.includes(error));
      assert.equal(added.length, 1);
      assert.match(added[0], /KEEPCTX_SENTRY_VERSION/);
      assert.match(added[0], warning);
    });
  }
});

test("the Node SDK keeps its own strategy", async () => {
  const isKept = await onNode(`${NODE_IMPORTS}
    import { getAsyncContextStrategy, getMainCarrier } from "@sentry/core";
    Sentry.init({ ...options, defaultIntegrations: false });
    const own = getAsyncContextStrategy(getMainCarrier());
    Sentry.addIntegration(keepctxIntegration());
    export default own === getAsyncContextStrategy(getMainCarrier())`);
  assert.equal(isKept, true);
  assert.deepEqual(await tasksOnNode("keepctxIntegration()"), expected);
});
