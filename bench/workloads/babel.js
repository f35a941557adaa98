// Milliseconds, or megabytes allocated, for Babel to compile one module full of async functions.
import assert from "node:assert/strict";
import { transformSync } from "@babel/core";
import keepctx from "../../dist/babel.js";
import { METERS } from "../harness/meters.js";

const { usesKeepctx, isVisited, cost } = JSON.parse(process.argv[2]);

const COUNT = 300;

const asyncFunction = (n) => `
export async function load${n}(source, limit = ${n}) {
  const rows = [];
  for (let page = 0; page < limit; page++) {
    const { items, last } = await source.read("table-${n}", { page });
    rows.push(...items.filter((item) => item.size > ${n % 7}));
    if (last) break;
  }
  try {
    await source.close();
  } catch (error) {
    console.warn(error);
  }
  return rows;
}
`;

const source = Array.from({ length: COUNT }, (_, n) => asyncFunction(n)).join("");

/** The least that makes Babel index and visit the inserted code, as a preset that lowers does. */
const visitor = () => ({ visitor: { Function() {} } });

const config = {
  configFile: false,
  babelrc: false,
  filename: "tables.js",
  sourceMaps: true,
  plugins: [usesKeepctx && [keepctx, { asyncFunctions: "all" }], isVisited && visitor].filter(
    Boolean,
  ),
};

export default function round() {
  const read = METERS[cost]();
  const { code } = transformSync(source, config);
  const total = read();
  assert.equal(code.split(".exit()").length - 1, usesKeepctx ? COUNT : 0);
  return total;
}
