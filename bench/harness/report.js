/**
 * @typedef {{ ratio: number, amount: number }} Figure
 * @typedef {{ text: string, accepts: (ratio: number) => boolean }} Limit
 * @typedef {{ name: string, figures: Record<string, Figure>, budget?: Limit, goal?: Limit }} Row
 *   Each figure is a column, and the limits apply to the one called `keepctx`. The budget must
 *   hold. A goal is stricter, and is only reported.
 * @typedef {{ title: string, caption: string, unit: string, rows: Row[] }} Table
 */

export const atMost = (limit) => ({ text: `≤ ${limit}×`, accepts: (ratio) => ratio <= limit });
export const atLeast = (limit) => ({ text: `≥ ${limit}×`, accepts: (ratio) => ratio >= limit });

/** @param {Row} row */
export const isOverBudget = ({ figures, budget }) =>
  budget?.accepts(figures.keepctx.ratio) === false;

const HEADINGS = { budget: "Budget", goal: "Goal" };

const formatNumber = (number) =>
  number.toLocaleString(
    "en-US",
    number >= 1000
      ? { maximumFractionDigits: 0 }
      : { minimumSignificantDigits: 3, maximumSignificantDigits: 3 },
  );

/** @param {Table} table */
export function formatTable({ title, caption, unit, rows }) {
  const columns = new Set(rows.flatMap((row) => Object.keys(row.figures)));
  const peers = [...columns].filter((name) => name !== "keepctx");
  const formatFigure = (figure) =>
    figure ? `${formatNumber(figure.ratio)}× (${formatNumber(figure.amount)} ${unit})` : "";

  const formatLimit = (limit, { ratio }) =>
    limit ? `${limit.text}: ${limit.accepts(ratio) ? "met" : "**missed**"}` : "";
  const limits = ["budget", "goal"].filter((kind) => rows.some((row) => row[kind]));

  const header = ["Case", "keepctx", ...limits.map((kind) => HEADINGS[kind]), ...peers];
  const body = rows.map((row) => [
    row.name,
    formatFigure(row.figures.keepctx),
    ...limits.map((kind) => formatLimit(row[kind], row.figures.keepctx)),
    ...peers.map((peer) => formatFigure(row.figures[peer])),
  ]);

  const widths = header.map((_, i) => Math.max(...[header, ...body].map((line) => line[i].length)));
  const lines = [header, widths.map((width) => "-".repeat(width)), ...body].map(
    (cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`,
  );
  return [`### ${title}`, "", caption, "", ...lines, ""].join("\n");
}
