import assert from "node:assert/strict";
import { test } from "node:test";
import { ALL, bundle, inEachEngine } from "./pages.js";

const ISOLATION = {
  requestReusedByListener: ["load a", "loadend a", "load b", "loadend b"],
  requestReusedOutside: ["1 none", "4 none"],
  upload: ["loadend a"],
  readerBusyThenReused: [
    "load a",
    "outside none",
    "load b",
    "outside none",
    "load none",
    "outside none",
  ],
  cursor: ["success opener", "success 1", "success 2", "success 3"],
  bubbling: ["error a", "error b", "complete opener"],
  upgrade: ["upgradeneeded opener", "complete none", "bound opener"],
  pipe: ["write piper", "abort piper"],
  sharedWriter: ["a a", "b b", "c none"],
  constructedWriter: ["a a", "b b", "c none"],
  boundHandler: [true, 0, "message a", null],
  errors: ["microtask a", "observer none", "timer b", "timer c", "listener d"],
  errorAfterCaughtThrow: ["observer none", "observer none"],
  errorsOfOneTask: ["observer none", "timer a"],
  errorOfNextTask: ["timer a", "message none"],
  requestWithOwnMembers: ["load a"],
  noPrototypes: ["start b", "load a"],
  errorHandler: ["handler a", "listener a"],
  rejections: [
    "all c",
    "call f",
    "callAsync e",
    "chain b",
    "outside none",
    "reject a",
    "run d",
    "storage g",
  ],
  rejectionsOfCallbacks: ["listener b", "lock c", "timer a", "try d"],
  revokedResult: [true, true],
};

const script = bundle(
  `import "keepctx/polyfill";
  import { isolation } from "./fixtures/web/isolation.js";
  export default isolation();`,
  ALL,
);

inEachEngine("objects that several tasks use", (run, engine) => {
  test("no value strays", async () => {
    // WebKit reports the observer's error in between, and that could have been the timer's.
    const inWebKit = engine === "WebKit" && { errorsOfOneTask: ["observer none", "timer none"] };
    assert.deepEqual(await run(script), { result: { ...ISOLATION, ...inWebKit }, errors: [] });
  });
});
