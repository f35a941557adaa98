// Milliseconds, or megabytes allocated, for transforming one module.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { LIBRARIES, loadTransform } from "../harness/libraries.js";
import { METERS } from "../harness/meters.js";

const { library, size, wrapped, isReal, repeats = 1, cost = "time" } = JSON.parse(process.argv[2]);

/** About 230 kB, and it imports nothing. */
const REAL_MODULE = new URL("../../node_modules/acorn/dist/acorn.mjs", import.meta.url);

const ordinaryCode = (n) => `
/** Keeps the rows of table ${n}. */
export class Table${n} {
  rows = new Map();
  add({ id, tags = [], ...rest }) {
    if (this.rows.has(id)) throw new Error(\`Row \${id} is already in table ${n}\`);
    this.rows.set(id, { ...rest, tags: tags.filter((tag) => tag.length > ${n % 7}) });
  }
}
export async function fill${n}(source, limit = ${n}) {
  const table = new Table${n}();
  for (let page = 0; page < limit; page++) {
    const { rows, last } = await source.read("table-${n}", { page });
    for (const row of rows ?? []) table.add(row);
    if (last) break;
  }
  return table;
}
`;

const wrappedFunction = (n) => `
export const task${n} = withAsyncContext(async () => {
  const table = await fill${n}({ read: async () => ({ last: true }) });
  return table.rows.size + context.use();
});
`;

function generate() {
  let code = `import * as library from ${JSON.stringify(LIBRARIES[library].runtime)};
export const context = library.createContext();\n`;
  if (wrapped !== "none") code += "const { withAsyncContext } = library;\n";
  if (isReal)
    return code + readFileSync(REAL_MODULE, "utf8") + ordinaryCode(0) + wrappedFunction(0);
  for (let n = 0; code.length < size; n++) {
    code += ordinaryCode(n);
    if (wrapped === "all" || (wrapped === "one" && n === 0)) code += wrappedFunction(n);
  }
  // A parser would throw at this.
  return wrapped === "none" ? `${code})` : code;
}

const transform = await loadTransform(library);
const source = generate();
const expected = transform(source)?.code;

if (wrapped === "none") {
  assert.equal(expected, undefined);
} else {
  const { context, ...rest } = await import(`data:text/javascript,${encodeURIComponent(expected)}`);
  const lastTask = `task${source.match(/(?<=const task)\d+/g).at(-1)}`;
  assert.equal(await context.callAsync(7, rest[lastTask]), 7);
}

export default function round() {
  const read = METERS[cost]();
  const outputs = Array.from({ length: repeats }, () => transform(source)?.code);
  const total = read();
  assert.ok(outputs.every((output) => output === expected));
  return total / repeats;
}
