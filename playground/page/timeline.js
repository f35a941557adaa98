import { element } from "./element.js";
import { TASKS } from "./tasks.js";

const STEP_OUTCOMES = { kept: "✓", lost: "✗", leaked: "✗ saw", changed: "=" };

function judge(task, seen) {
  if (seen === task) return "kept";
  if (seen === null) return "lost";
  return TASKS.includes(seen) ? "leaked" : "changed";
}

function describe({ steps, lost, leaked }) {
  if (leaked) return `Context leaked at ${leaked} of ${steps} steps`;
  if (lost) return `Context lost at ${lost} of ${steps} steps`;
  return `Context kept at all ${steps} steps, and never leaked`;
}

/** Draws empty lanes, and gives the function that adds a step to them. */
export function startTimeline(container, verdict) {
  const names = ["ms", ...TASKS, "Bystander"].map((name) => element("th", "", name));
  const rows = element("tbody");
  const totals = { steps: 0, lost: 0, leaked: 0 };
  container.replaceChildren(
    element("table", "", element("thead", "", element("tr", "", ...names)), rows),
  );
  verdict.replaceChildren();

  return ({ task, label, time, seen, bystander }) => {
    const outcome = judge(task, seen);
    const value = element("b", "", `${STEP_OUTCOMES[outcome]} ${seen ?? "lost"}`);
    const step = element("div", `step ${outcome}`, element("span", "", label), value);
    step.title = `${label}: ${seen}`;
    const look = element("div", bystander === null ? "idle" : "step leaked", bystander ?? "nobody");
    const lanes = TASKS.map((name) => element("td", "", name === task ? step : ""));
    rows.append(element("tr", "", element("td", "", time), ...lanes, element("td", "", look)));

    totals.steps++;
    if (outcome === "lost") totals.lost++;
    if (outcome === "leaked" || bystander !== null) totals.leaked++;
    verdict.textContent = describe(totals);
    verdict.classList.toggle("bad", totals.lost + totals.leaked > 0);
  };
}
