import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { noBrowser, openScript } from "../support/browser.js";
import { compile, runUntransformed } from "../support/programs.js";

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

describe.skipIf(noBrowser)("in a browser", () => {
  test("it runs on the transform, quietly, and without randomUUID", async () => {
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
      window.result = Promise.all([ask("a"), ask("b")]).then((answers) => ({ answers, ended }));
    `;
    const contents = compile(source, { asyncFunctions: "all" });
    const stdin = { contents, resolveDir: import.meta.dirname };
    const options = { bundle: true, format: "esm", write: false, logLevel: "error" };
    const { outputFiles } = await build({ stdin, ...options });
    const { page, errors, close } = await openScript(outputFiles[0].text);
    try {
      const { answers, ended } = await page.evaluate("result");
      const id = expect.stringMatching(/^\w{8}-\w{4}-4\w{3}-[89ab]\w{3}-\w{12}$/);
      expect(answers).toEqual([
        ["aaaa", null, id],
        ["bbbb", null, id],
      ]);
      expect(answers[0][2]).not.toBe(answers[1][2]);
      expect([ended.sort(), errors]).toEqual([["a", "b"], []]);
    } finally {
      await close();
    }
  });
});
