import { setTimeout as sleep } from "node:timers/promises";
import { build } from "esbuild";
import { createRequestContext } from "keepctx/request";
import { expect, onTestFinished, test, vi } from "vitest";
import { engines } from "../support/engines/index.js";
import { compile, isCollected, runUntransformed } from "../support/programs.js";

test.each(["", 'import "unctx2";'])("copies share a key's scopes %s", (first) => {
  const { stdout } = runUntransformed(`
    ${first}
    import { createRequire } from "node:module";
    import { createRequestContext } from "keepctx/request";
    const require = createRequire(import.meta.url);
    const key = "__proto__";
    const esm = createRequestContext({ key });
    const cjs = require("keepctx/request").createRequestContext({ key });
    const others = [createRequestContext({ key: "other" }), createRequestContext()];

    const log = [];
    cjs.onChange(({ key }) => log.push("changed " + key));
    const wrapCjs = require("keepctx/fetch").requestScope(esm, { generateId: () => "id" });
    const wrapEsm = (await import("keepctx/fetch")).requestScope(cjs);
    const handler = async () => {
      await 0;
      cjs.onEnd(({ outcome }) => log.push(outcome));
      esm.set("user", "u");
      log.push(cjs.toObject(), others.map((other) => other.tryUse()));
      cjs.run({}, () => (cjs.delete("user"), log.push(esm.has("user"))));
      return new Response();
    };
    await wrapCjs(wrapEsm(handler))(new Request("http://localhost/"));
    console.log(JSON.stringify(log));
  `);
  expect(JSON.parse(stdout)).toEqual([
    "changed user",
    { requestId: "id", user: "u" },
    [null, null],
    "changed user",
    false,
    "finished",
  ]);
});

/** Whether a value is let go after its `run`, which leaves a timer behind. */
async function isLetGo(context) {
  let reference, timer;
  onTestFinished(() => clearTimeout(timer));
  async function work() {
    context.set("rows", []);
    reference = new WeakRef(context.get("rows"));
    timer = setTimeout(() => {}, 1e6);
    await sleep(1);
    globalThis.gc();
    expect(context.has("rows")).toBe(true);
  }
  await context.run({}, work);
  return isCollected(reference);
}

test("with weak, a scope lasts to its end, and no timer keeps it after that", async () => {
  expect(await isLetGo(createRequestContext())).toBe(false);
  expect(await isLetGo(createRequestContext({ weak: true }))).toBe(true);
});

test("a later context of a key can turn weak on, but not off", async () => {
  const [first] = [false, true, false].map((weak) => createRequestContext({ key: "weak", weak }));
  expect(await isLetGo(first)).toBe(true);
});

test("weak warns where version 0.1 made the key", () => {
  createRequestContext({ key: "old" });
  delete globalThis[Symbol.for("keepctx.request.v1")].get("old").makeWeak;
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  createRequestContext({ key: "old", weak: true });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/BAD_OPTION: weak.*"old".*Update/)]]);
});

for (const { name, skip, launch } of engines) {
  test.skipIf(skip)(
    `in ${name} it runs on the transform, quietly, and without randomUUID`,
    async () => {
      const source = `
      import { bind } from "keepctx";
      import { requestScope } from "keepctx/fetch";
      import { createRequestContext } from "keepctx/request";
      delete Crypto.prototype.randomUUID;
      const context = createRequestContext({ defaults: ({ url }) => ({ name: url.at(-1) }) });
      const sleep = () => new Promise((resolve) => setTimeout(resolve, 5));
      const ended = [];
      const handle = requestScope(context)(async () => {
        await sleep();
        context.onEnd(() => ended.push(context.get("name")));
        let chunks = 0;
        const pull = async (controller) => {
          await sleep();
          if (chunks++ === 4) controller.close();
          else controller.enqueue(new TextEncoder().encode(context.require("name")));
        };
        return new Response(new ReadableStream({ pull: bind(pull) }));
      });
      const ask = async (name) => {
        const response = await handle(new Request("/" + name));
        return [await response.text(), context.tryUse(), response.headers.get("x-request-id")];
      };
      export default Promise.all([ask("a"), ask("b")]).then((answers) => ({ answers, ended }));
    `;
      const contents = compile(source, { asyncFunctions: "all" });
      const stdin = { contents, resolveDir: import.meta.dirname };
      const options = { bundle: true, format: "esm", write: false, logLevel: "error" };
      const { outputFiles } = await build({ stdin, ...options });
      const browser = await launch();
      onTestFinished(browser.close, 120_000);
      const { result, errors } = await browser.run(outputFiles[0].text);
      expect(errors).toEqual([]);
      const id = expect.stringMatching(/^\w{8}-\w{4}-4\w{3}-[89ab]\w{3}-\w{12}$/);
      expect(result.answers).toEqual([
        ["aaaa", null, id],
        ["bbbb", null, id],
      ]);
      expect(result.answers[0][2]).not.toBe(result.answers[1][2]);
      expect(result.ended.sort()).toEqual(["a", "b"]);
    },
    180_000,
  );
}
