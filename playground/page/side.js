import { showCode } from "./listing.js";
import { startTimeline } from "./timeline.js";

const TIME_LIMIT_SECONDS = 3;

/** One half of the page: a listing, and the timeline of running it. */
export function createSide(section) {
  const [lines, errorBar, verdict, timeline] = [".lines", ".error", ".verdict", ".timeline"].map(
    (selector) => section.querySelector(selector),
  );
  let worker, deadline;

  function stop() {
    clearTimeout(deadline);
    worker?.terminate();
  }

  function showError({ message, line, column }) {
    // Every task tends to fail alike, and the first failure is the cause.
    if (errorBar.textContent) return;
    const place = column ? `Line ${line}, column ${column}: ` : `Line ${line}: `;
    errorBar.textContent = line ? place + message : message;
    lines.children[line - 1]?.classList.add("faulty");
  }

  /** Stops the run, and forgets its results. Gives the function that adds a step. */
  function reset() {
    stop();
    errorBar.replaceChildren();
    section.ariaBusy = false;
    return startTimeline(timeline, verdict);
  }

  function run(code, polyfill) {
    const addStep = reset();
    section.ariaBusy = true;

    // Timers can outlive the tasks, so the worker is left running until the limit.
    function expire() {
      stop();
      if (section.ariaBusy === "false") return;
      section.ariaBusy = false;
      showError({ message: `Stopped after ${TIME_LIMIT_SECONDS} seconds. Does it never end?` });
    }

    worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onerror = () => showError({ message: "Could not start. Is the server still running?" });
    worker.onmessage = ({ data }) => {
      if (data.started) deadline = setTimeout(expire, TIME_LIMIT_SECONDS * 1000);
      if (data.step) addStep(data.step);
      if (data.error) showError(data.error);
      if (data.done) section.ariaBusy = false;
    };
    worker.postMessage({ code, polyfill });
  }

  return { run, reset, showError, show: (code, isAdded) => showCode(lines, code, isAdded) };
}
