// Compilers that lower async functions and `using`, and a way to run what they give.
import { AsyncLocalStorage } from "node:async_hooks";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import * as babel from "@babel/core";
import * as swc from "@swc/core";
import * as esbuild from "esbuild";
import * as oxc from "rolldown/utils";
import ts from "typescript";
import * as keepctx from "../../../dist/index.js";
import { trace } from "../../conformance/trace.js";

const require = createRequire(import.meta.url);

const byOxc = (target) => (code) => {
  const result = oxc.transformSync("case.cjs", code, { target, sourceType: "script" });
  if (result.errors.length > 0) throw new SyntaxError(result.errors[0].message);
  return result.code;
};

const byEsbuild = (target) => (code) => esbuild.transformSync(code, { target }).code;

const byTypeScript = (target) => (code) => ts.transpile(code, { target, downlevelIteration: true });

const bySwc = (target) => (code) =>
  swc.transformSync(code, {
    isModule: false,
    jsc: { target, parser: { syntax: "ecmascript", explicitResourceManagement: true } },
  }).code;

function byBabel(targets) {
  const presets = [[require.resolve("@babel/preset-env"), { targets, modules: false }]];
  const options = { configFile: false, sourceType: "script", compact: true, presets };
  return (code) => babel.transformSync(code, options).code;
}

/** The newest target of each lowers only `using`. The next also lowers async generators. */
export const compilers = {
  "oxc for ES2022": byOxc("es2022"),
  "oxc for ES2017": byOxc("es2017"),
  "oxc for ES2015": byOxc("es2015"),
  "esbuild for ES2022": byEsbuild("es2022"),
  "esbuild for ES2017": byEsbuild("es2017"),
  "esbuild for ES2015": byEsbuild("es2015"),
  "TypeScript for ES2022": byTypeScript("es2022"),
  "TypeScript for ES2017": byTypeScript("es2017"),
  "TypeScript for ES2015": byTypeScript("es2015"),
  "TypeScript for ES5": byTypeScript("es5"),
  "Babel for Node 20": byBabel("node 20"),
  "Babel for Chrome 58": byBabel("chrome 58"),
  "Babel for IE 11": byBabel("ie 11"),
  "SWC for ES2022": bySwc("es2022"),
  "SWC for ES2015": bySwc("es2015"),
};

function symbolWithout(...missing) {
  const properties = Object.getOwnPropertyDescriptors(Symbol);
  for (const name of missing) delete properties[name];
  return Object.defineProperties((description) => Symbol(description), properties);
}

/** What a program finds under the name `Symbol`. */
export const engines = {
  "both keys": Symbol,
  "no Symbol.dispose": symbolWithout("dispose"),
  "neither key": symbolWithout("dispose", "asyncDispose"),
};

/** oxc's helpers are modules, which must find the same `Symbol`. */
function load(code, symbol, filename = import.meta.filename, helpers = new Map()) {
  const module = { exports: {} };
  const requireHelper = (name) => {
    const helper = createRequire(filename).resolve(name);
    if (!helpers.has(helper))
      helpers.set(helper, load(readFileSync(helper, "utf8"), symbol, helper, helpers));
    return helpers.get(helper);
  };
  const globals = {
    module,
    require: (name) => (name === "keepctx" ? keepctx : requireHelper(name)),
    withAsyncContext: (task) => task,
    Symbol: symbol,
  };
  new Function(...Object.keys(globals), code)(...Object.values(globals));
  return module.exports;
}

const storage = new AsyncLocalStorage();
const context = keepctx.createContext();

export const carriers = {
  node: { run: (value, task) => storage.run(value, task), read: () => storage.getStore() ?? null },
  keepctx: { run: context.run, read: context.tryUse },
};

/** Programs take only microtasks, and `trace` then waits for one timer. */
const neverSettles = async () => (await sleep(), await sleep(), ["never settles"]);

/** A rejection that nothing handles is a result too. */
export async function traceOf(code, symbol, carrier) {
  const unhandled = [];
  const note = (error) => unhandled.push(`unhandled: ${error.message}`);
  process.on("unhandledRejection", note);
  try {
    const lines = await Promise.race([trace(load(code, symbol), carrier), neverSettles()]);
    return [...lines, ...unhandled];
  } finally {
    process.off("unhandledRejection", note);
  }
}
