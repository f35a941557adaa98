// Runs the edited code, away from the page so that an endless loop can be stopped.
import { TASKS } from "./tasks.js";

const STEP_LIMIT = 300;
/** In milliseconds. Tasks start a little apart, so that their steps interleave. */
const STAGGER = 8;

// Taken before the polyfill loads, which would give the bystander the context of the step.
const { queueMicrotask } = globalThis;
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function report(error) {
  // The transform moves no line, so this is the line in the editor too.
  const line = /blob:.*:(\d+):\d+/.exec(error?.stack)?.[1];
  postMessage({ error: { message: String(error), line: line && Number(line) } });
}

async function run({ code, polyfill }) {
  if (polyfill) await import("keepctx/polyfill");
  postMessage({ started: true });
  const url = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  const { user, default: task } = await import(url);
  if (typeof user?.run !== "function" || typeof task !== "function") {
    throw new TypeError("Export a context as `user`, and the task to run as the default.");
  }

  const read = () => (user.tryUse() === null ? null : String(user.tryUse()));
  const startedAt = performance.now();
  let steps = 0;
  const stepOf = (name) => (label) => {
    if (++steps === STEP_LIMIT + 1) report(`Only the first ${STEP_LIMIT} steps are shown.`);
    if (steps > STEP_LIMIT) return;
    const time = Math.round(performance.now() - startedAt);
    const step = { task: name, label: String(label ?? "step"), time, seen: read() };
    queueMicrotask(() => postMessage({ step: { ...step, bystander: read() } }));
  };

  const start = async (name, index) => {
    await sleep(index * STAGGER);
    await user.run(name, task, { step: stepOf(name), sleep });
  };
  await Promise.all(TASKS.map((name, index) => start(name, index).catch(report)));
}

addEventListener("error", (event) => (event.preventDefault(), report(event.error)));
addEventListener("unhandledrejection", (event) => (event.preventDefault(), report(event.reason)));
addEventListener("message", async ({ data }) => {
  await run(data).catch(report);
  postMessage({ done: true });
});
