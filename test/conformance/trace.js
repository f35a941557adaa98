// Imports nothing, so that every runtime can load it.

const BYSTANDER_TICKS = 120;

/**
 * Runs `task` twice, interleaved, as "A" and "B", beside a bystander with no context. Gives one
 * line for each `t.log`: who logged, what, and the context it saw. Equal traces mean equal results,
 * equal microtask order, no lost context and no leak.
 *
 * @param task Gets `t`: `log(label)`, `ok(value)`, `fail()`, `lazy(value)` and `run(value, fn)`.
 * @param carrier `run(value, fn)` and `read()` of the implementation under test.
 */
export async function trace(task, { run, read }) {
  const lines = [];
  const toolsFor = (who) => {
    const log = (label = "") => (lines.push(`${who}: ${show(label)} in ${read()}`), label);
    return {
      log,
      ok: (value) => Promise.resolve(value),
      fail: () => Promise.reject(new Error("expected")),
      lazy: (value) => ({ then: (resolve) => (log("then"), resolve(value)) }),
      run: (value, callback) => run(`${who}/${value}`, callback),
    };
  };
  const start = (who) => {
    const { log } = toolsFor(`caller of ${who}`);
    const settled = run(who, () => task(toolsFor(who))).then(
      (value) => log(`returned ${show(value)}`),
      (error) => log(`threw ${show(error)}`),
    );
    log("started");
    return settled;
  };
  const watch = async () => {
    const { log } = toolsFor("bystander");
    for (let tick = 0; tick < BYSTANDER_TICKS; tick++) log(await tick);
  };

  await Promise.all([start("A"), watch(), start("B")]);
  await new Promise((resolve) => setTimeout(resolve));
  toolsFor("bystander").log("afterwards");
  return lines;
}

/** The engine's own messages quote the source, which the transform changes. */
function show(value) {
  if (!(value instanceof Error)) return String(value);
  if ("suppressed" in value) return `${show(value.error)} over ${show(value.suppressed)}`;
  return value.name === "Error" ? value.message : value.name;
}
