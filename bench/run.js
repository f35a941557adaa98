// Runs the suites, prints Markdown tables, and fails if a row is over budget or a result is wrong.
//
//   npm run bench [-- SUITE...]
import { readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { basename } from "node:path";
import { formatTable, isOverBudget } from "./harness/report.js";

const suites = readdirSync(new URL("suites", import.meta.url))
  .filter((file) => file.endsWith(".js"))
  .map((file) => basename(file, ".js"));
const asked = process.argv.slice(2);

const unknown = asked.find((name) => !suites.includes(name));
if (unknown !== undefined) {
  console.error(`There is no suite ${JSON.stringify(unknown)}. Choose from ${suites.join(", ")}.`);
  process.exit(2);
}

const hardware = `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`Node ${process.versions.node} on ${process.platform} ${process.arch}; ${hardware}.\n`);

const faults = [];
for (const name of asked.length > 0 ? asked : suites) {
  try {
    const { default: suite } = await import(`./suites/${name}.js`);
    for await (const table of suite()) {
      console.log(formatTable(table));
      faults.push(
        ...table.rows.filter(isOverBudget).map((row) => `Over budget in ${name}: ${row.name}`),
      );
    }
  } catch (error) {
    console.error(error);
    faults.push(`Failed: ${name}`);
  }
}

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
