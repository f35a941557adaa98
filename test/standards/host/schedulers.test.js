import fc from "fast-check";
import { expect, test } from "vitest";
import { bundle } from "../realm.js";
import { inEachEngine } from "../browsers.js";

const SCRIPT = `
  import { appearancesBefore } from "./fixtures/before-polyfill.js";
  import "keepctx/polyfill";
  import { createContext } from "keepctx";
  import { bindEmitter } from "keepctx/emitter";
  import { traceEventTarget } from "./fixtures/event-target-trace.js";
  import { appearances } from "../fixtures/appearance.js";
  import { collect } from "../../support/engines/collect.js";
  Object.assign(globalThis, { collect, ctx: createContext(), appearances, appearancesBefore, bindEmitter, traceEventTarget });`;

const script = await bundle(SCRIPT, { resolveDir: import.meta.dirname });

inEachEngine((run, engine) => {
  /** Calls `callback` in a new page. */
  const inPage = (callback, ...args) =>
    run(`${script}; export default (${callback})(...${JSON.stringify(args)})`);
  const isWebKit = engine === "WebKit";

  test.for([
    ["setTimeout", "clearTimeout", [1, "extra"], "String"],
    ["setInterval", "clearInterval", [1, "extra"], "String"],
    ["requestAnimationFrame", "cancelAnimationFrame", [], "Number"],
    ["requestIdleCallback", "cancelIdleCallback", [{ timeout: 100 }], "IdleDeadline"],
  ])(
    "%s carries context, and keeps ids, arguments and %s",
    async ([start, cancel, rest, type], { skip }) => {
      skip(isWebKit && start === "requestIdleCallback", "WebKit lacks it");
      const seen = await inPage(
        ([start, cancel, rest]) =>
          new Promise((resolve) => {
            const seen = [];
            const schedule = () => {
              const id = window[start](
                (argument) => {
                  window[cancel](id);
                  if (seen.push([ctx.tryUse(), argument.constructor.name]) === 2) resolve(seen);
                },
                ...rest,
              );
              return id;
            };
            window[cancel](ctx.call("cancelled", schedule));
            ctx.call("mine", schedule);
            schedule();
          }),
        [start, cancel, rest],
      );
      expect(seen).toEqual([
        ["mine", type],
        [null, type],
      ]);
    },
  );

  test("patched functions look like the browser's own", async () => {
    const [before, after] = await inPage(() => [appearancesBefore, appearances()]);
    expect(before).toHaveLength(isWebKit ? 9 : 11);
    expect(after).toEqual(before);
  });

  test("a timer still takes a string of code", async () => {
    const wait = () =>
      new Promise((resolve) => {
        window.done = resolve;
        ctx.call(1, () => setTimeout("done(ctx.tryUse())"));
      });
    expect(await inPage(wait)).toBe(null);
  });

  test.skipIf(isWebKit)("scheduler.postTask keeps priorities, results and signals", async () => {
    const seen = await inPage(async () => {
      const order = [];
      const post = (priority, signal) =>
        ctx.call(priority, () =>
          scheduler.postTask(
            () => (order.push(ctx.use()), { then: (resolve) => resolve(ctx.use()) }),
            { priority, signal },
          ),
        );
      const results = await Promise.all([
        post("background"),
        post("user-visible", AbortSignal.abort("aborted")).catch(String),
        post("user-blocking"),
      ]);
      return { order, results };
    });
    expect(seen).toEqual({
      order: ["user-blocking", "background"],
      results: ["background", "aborted", "user-blocking"],
    });
  });

  test("a listener sees the dispatcher, unless its target is bound", async () => {
    const seen = await inPage(() => {
      const seen = [];
      const listen = (target) => target.addEventListener("click", () => seen.push(ctx.tryUse()));
      ctx.call("adder", () => [document.body, bindEmitter(window)].forEach(listen));
      ctx.call("unqualified", () => addEventListener("click", () => seen.push(ctx.tryUse())));
      ctx.call("dispatcher", () => document.body.click());
      return seen;
    });
    expect(seen).toEqual(["dispatcher", "adder", "unqualified"]);
  });

  test("a duplicate keeps the first context, and a new registration takes its own", async () => {
    const add = (options, operation = "add") => [operation, 0, "a", options ?? false];
    const fire = ["dispatch", 0, "a"];
    const steps = [
      [add({ once: true }), add(), fire],
      [add({}, "addWithSignal"), fire, ["abort"]],
      [add(), fire, ["remove", 0, "a"]],
      [add(), fire],
    ].flat();
    const calls = await inPage(
      (steps) => traceEventTarget(bindEmitter(new EventTarget()), steps, ctx.run, ctx.use),
      steps,
    );
    expect(calls.map((call) => call.at(-1))).toEqual([0, 3, 6, 9]);
  });

  test("a listener that its signal removed keeps no context alive", async () => {
    const kept = await inPage(async () => {
      const controller = new AbortController();
      window.target = bindEmitter(new EventTarget());
      window.values = [controller.signal, undefined].map((signal, type) =>
        ctx.call({}, () => {
          target.addEventListener(type, Object, { signal });
          return new WeakRef(ctx.use());
        }),
      );
      controller.abort();
      for (let tries = 0; tries < 5 && values[0].deref(); tries++) await collect();
      return values.map((value) => Boolean(value.deref()));
    });
    expect(kept).toEqual([false, true]);
  });

  test("random uses of a bound element go as they do on a plain one", async () => {
    const anyStep = fc.tuple(
      fc.constantFrom("add", "add", "remove", "abort", "renew", "dispatch", "dispatch"),
      fc.nat(3),
      fc.constantFrom("a", "b"),
      fc.constantFrom(false, true, { capture: true }, { once: true }, { capture: 1, once: 1 }),
    );
    // One listener always has the signal. If it were added again without, Chromium would let the
    // old signal remove the new registration, which a bound target does not copy.
    const step = anyStep.map(([operation, which, ...rest]) => [
      operation === "add" && which === 3 ? "addWithSignal" : operation,
      which,
      ...rest,
    ]);
    const programs = fc.sample(fc.array(step, { minLength: 40 }), { seed: 1, numRuns: 200 });
    const [plain, bound] = await inPage(
      (programs) =>
        [Object, bindEmitter].map((prepare) =>
          programs.map((steps) =>
            traceEventTarget(prepare(document.createElement("p")), steps, ctx.run, () => null),
          ),
        ),
      programs,
    );
    expect(plain.flat().length).toBeGreaterThan(1000);
    expect(bound).toEqual(plain);
  });
});
