// A page that has locked something gets the documented code, or a page that works as before.
import assert from "node:assert/strict";
import { test } from "node:test";
import { ALL, bundle, inEachEngine } from "./pages.js";

/** The polyfill loads after `lock` has run, and what it changed is compared. */
const page = (lock, after = "") =>
  bundle(
    `import { attempt, lockMember } from "./fixtures/web/hardened.js";
    ${lock};
    export default await attempt(() => import("keepctx/polyfill"), () => { ${after} });`,
    ALL,
  );

const REFUSED = { code: "KEEPCTX_FROZEN_HOST", changed: false };
const CARRIED = { reaction: "a", timer: "a", write: "a", request: "a", removed: true };

const CASES = {
  "nothing is locked": ["", CARRIED],
  "Promise.prototype is frozen": ["Object.freeze(Promise.prototype)", REFUSED],
  "Promise is frozen": ["Object.freeze(Promise)", REFUSED],
  "a timer is read-only": [`lockMember(window, "requestAnimationFrame")`, REFUSED],
  "a timer's setter throws": [
    `const { queueMicrotask: own } = window;
    Object.defineProperty(window, "queueMicrotask", { get: () => own, set: () => null.throws })`,
    REFUSED,
  ],
  "SES has locked it down": [
    `import "ses"; lockdown({ errorTaming: "unsafe", reporting: "none" })`,
    REFUSED,
  ],
  "the other intrinsics are frozen": [
    "for (const each of [Object, Function, Array, Error, Map]) Object.freeze(each.prototype)",
    CARRIED,
  ],
  "Promise.reject is read-only": [`lockMember(Promise, "reject")`, CARRIED],
  "Notification is frozen": ["Object.freeze(Notification)", CARRIED],
  "a stream's prototype is frozen": [
    "Object.freeze(WritableStream.prototype)",
    { ...CARRIED, write: null },
  ],
  "a writer's method is read-only": [
    `lockMember(WritableStreamDefaultWriter.prototype, "write")`,
    { ...CARRIED, write: null },
  ],
  "a request's prototype is frozen": [
    "Object.freeze(XMLHttpRequest.prototype)",
    { ...CARRIED, request: null },
  ],
  "removeEventListener is read-only": [
    `lockMember(EventTarget.prototype, "removeEventListener")`,
    { ...CARRIED, request: null },
  ],
  "its policy allows no eval, and asks for trusted types": [
    `document.head.append(Object.assign(document.createElement("meta"), {
      httpEquiv: "Content-Security-Policy",
      content: "script-src 'self'; require-trusted-types-for 'script'",
    }));
    addEventListener("securitypolicyviolation", (event) => console.error(event.violatedDirective))`,
    CARRIED,
  ],
};

inEachEngine("a hardened page", (run) => {
  for (const [name, [lock, result]] of Object.entries(CASES)) {
    test(name, async () => assert.deepEqual(await run(page(lock)), { result, errors: [] }));
  }

  test("SES locks it down after the polyfill", async () => {
    const { result } = await run(
      page(`import "ses"`, `lockdown({ errorTaming: "unsafe", reporting: "none" })`),
    );
    assert.deepEqual(result, CARRIED);
  });

  test("nothing calls a setter on Array.prototype", async () => {
    const trap = `for (let index = 0; index < 8; index++) {
      Object.defineProperty(Array.prototype, index, {
        configurable: true,
        set(value) {
          if (new Error().stack.includes("app.js")) globalThis.setterCalls++;
          Object.defineProperty(this, index, { value, writable: true, enumerable: true, configurable: true });
        },
      });
    }
    globalThis.setterCalls = 0`;
    const count = async (load) => {
      const script = bundle(
        `import { attempt } from "./fixtures/web/hardened.js";
        ${trap};
        const seen = await attempt(${load}, () => {});
        export default [seen.write, setterCalls];`,
        ALL,
      );
      return (await run(script)).result;
    };
    // WebKit's streams are written in JavaScript, and call it themselves.
    const [, withoutPolyfill] = await count("() => {}");
    assert.deepEqual(await count(`() => import("keepctx/polyfill")`), ["a", withoutPolyfill]);
  });
});
