import { expect, test } from "vitest";
import { manual } from "../support/docs.js";
import { compile } from "../support/programs.js";
import { inNewRealm } from "./realm.js";

const codeUnder = (heading) => manual.split(`# ${heading}\n`)[1].match(/```js\n([^]*?)```/)[1];

const run = (source, globals) => inNewRealm(compile(source, { asyncFunctions: "all" }), globals);

test("the store on lifecycle hooks gives each task its owner", async () => {
  const { start } = await run(`import "keepctx/polyfill";
    ${codeUnder("Lifecycle hooks")}
    export async function start(owner) {
      await null;
      setOwner(owner);
      await new Promise((resolve) => setTimeout(resolve));
      return [getOwner(), await Promise.resolve().then(getOwner)].join();
    }`);
  expect(await Promise.all(["ada", "bob"].map(start))).toEqual(["ada,ada", "bob,bob"]);
});

/** Keeps a store only until the callback returns. */
class ForgetfulStorage {
  #stores = [];
  getStore = () => this.#stores.at(-1);
  run(store, callback, ...args) {
    this.#stores.push(store);
    try {
      return callback(...args);
    } finally {
      this.#stores.pop();
    }
  }
}

test("keepctx's class keeps context on a host whose own class loses it", async () => {
  const { user, trusting, start } = await run(
    `${codeUnder("A runtime whose `AsyncLocalStorage` loses its store")}
    export const trusting = createContext({ asyncContext: true });
    export const start = (context, name) =>
      context.run(name, () =>
        request.run({ requestId: name }, async () => {
          await null;
          const later = await new Promise((done) => setTimeout(() => done(context.tryUse())));
          return [context.tryUse(), later, request.get("requestId")].join();
        }),
      );`,
    { AsyncLocalStorage: ForgetfulStorage },
  );
  const tasks = [start(user, "ada"), start(user, "bob"), start(trusting, "eve")];
  expect(await Promise.all(tasks)).toEqual(["ada,ada,ada", "bob,bob,bob", ",,eve"]);
});
