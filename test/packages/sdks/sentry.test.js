import assert from "node:assert/strict";
import { test } from "node:test";
import { inEachBrowser, onNode, page } from "./hosts.js";

const program = (sdk, setUp, scenario) => `
  import * as Sentry from "@sentry/${sdk}";
  import { keepctxIntegration } from "keepctx/sentry";
  import { options } from "./recipes/options.js";
  import * as scenarios from "./fixtures/sentry.js";
  ${setUp};
  export default await scenarios.${scenario}(Sentry)`;

const withoutTraces = ({ scopes, parents }) => ({ scopes, parents });
const tasksOnNode = (integrations) => {
  const init = `Sentry.init({ ...options, defaultIntegrations: false, integrations: [${integrations}] })`;
  return onNode(program("node", init, "concurrentTasks")).then(withoutTraces);
};
const expected = await tasksOnNode("");

const traced = (scenario, integration, options = "") => {
  const tracing = `Sentry.browserTracingIntegration({ idleTimeout: 30000, detectRedirects: false })`;
  // With one task at a time, Sentry can nest spans by itself.
  options += " parentSpanIsAlwaysRootSpan: false,";
  const init = `Sentry.init({ ...options, ${options} integrations: [${tracing}, ${integration}] })`;
  return program("browser", init, scenario);
};

/** Sentry names pages otherwise when it streams, and a span that is not sampled keeps no times. */
const MODES = {
  static: "",
  streamed: `traceLifecycle: "stream",`,
  unsampled: "tracesSampleRate: 0,",
  "errors only": "tracesSampleRate: undefined,",
};

const pages = {
  tasks: page(program("browser", `import "./recipes/sentry.js"`, "concurrentTasks")),
  bareTasks: page(program("browser", "Sentry.init(options)", "concurrentTasks")),
  oneTask: page(traced("oneTask", "keepctxIntegration()")),
  plainTask: page(traced("oneTask", ""), null),
  own: page(traced("ownState", "keepctxIntegration()")),
  clients: page(`
    import * as Sentry from "@sentry/browser";
    import { keepctxIntegration } from "keepctx/sentry";
    import { options, sent } from "./recipes/options.js";
    const init = () => Sentry.init({ ...options, integrations: [keepctxIntegration()] });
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
    export default sent.flatMap(({ event }) => event.message ?? [])`),
};
for (const [mode, options] of Object.entries(MODES)) {
  pages[mode] = page(traced("pages", "keepctxIntegration()", options));
  pages[`plain ${mode}`] = page(traced("pages", "", options), null);
}

inEachBrowser("Sentry", pages, async (t, seen) => {
  await t.test("concurrent tasks have the scopes and parents that they have on Node", () => {
    assert.deepEqual(withoutTraces(seen.tasks), expected);
    assert.deepEqual(seen.tasks.scopes["b in then"], {
      tags: { page: "home", task: "b", step: "b" },
      user: "b",
      breadcrumbs: ["loaded", "b"],
      span: "b child",
    });
    assert.equal(seen.tasks.parents["b child"], "b");
    assert.equal(seen.tasks.parents["b grandchild"], "b child");
  });

  await t.test("without the integration they do not", () => {
    assert.notDeepEqual(withoutTraces(seen.bareTasks), expected);
  });

  await t.test("one task sends what it sends without keepctx, across a navigation", () => {
    const { traces, parents } = seen.oneTask;
    assert.deepEqual(seen.oneTask, seen.plainTask);
    assert.deepEqual(traces.loaded, { trace: 0, page: "/frame", sampled: "true", root: null });
    assert.equal(parents.render, "/next");
  });

  for (const mode in MODES) {
    await t.test(`a task keeps up with the page as it does without keepctx: ${mode}`, () => {
      assert.deepEqual(seen[mode], seen[`plain ${mode}`]);
    });
  }

  await t.test("so its spans and events are the new page's", () => {
    for (const title of ["a child span navigates", "withScope outlives a navigation"]) {
      const lines = seen.static[`a timer of ${title}`];
      for (const line of [
        "worked on /next: trace 1, under /next, sampled true",
        "render: trace 1, under /next",
        "GET /: trace 1, under /next",
      ]) {
        assert.ok(lines.includes(line), `${line} is not in:\n${lines.join("\n")}`);
      }
    }
  });

  await t.test("a task keeps what it set, and its copy of the scope's tags", () => {
    assert.deepEqual(seen.own, {
      page: ["new", "/next", "/next", "late"],
      withScope: ["new", "/next", "/next"],
      startNewTrace: ["own", "no span", "/next"],
      continueTrace: ["continued", "no span", "/next"],
      "a running span": ["old", "upload", "/next"],
      "no span": ["new", "no span", "/next"],
      "a new scope": ["own", "no span", "no name"],
      setTransactionName: ["new", "/next", "own"],
    });
  });

  await t.test("a client that starts inside a scope, or after another, still sends", () => {
    assert.deepEqual(seen.clients, ["first", "second", "older task"]);
  });
});

test("the Node SDK keeps its own strategy", async () => {
  const isKept = await onNode(`
    import { getAsyncContextStrategy, getMainCarrier } from "@sentry/core";
    import * as Sentry from "@sentry/node";
    import { keepctxIntegration } from "keepctx/sentry";
    import { options } from "./recipes/options.js";
    Sentry.init({ ...options, defaultIntegrations: false });
    const own = getAsyncContextStrategy(getMainCarrier());
    Sentry.addIntegration(keepctxIntegration());
    export default own === getAsyncContextStrategy(getMainCarrier())`);
  assert.equal(isKept, true);
  assert.deepEqual(await tasksOnNode("keepctxIntegration()"), expected);
});

test("a client of another copy of Sentry gets a warning", async (t) => {
  const { keepctxIntegration } = await import("keepctx/sentry");
  const warn = t.mock.method(console, "warn", () => {});
  keepctxIntegration().setup({});
  assert.match(warn.mock.calls[0].arguments[0], /@sentry\/core \d.*Install the same version/);
});
