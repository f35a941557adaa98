import babel from "@babel/core";
import keepctx from "../../../dist/babel.js";

export const BASE = {
  cwd: import.meta.dirname,
  configFile: false,
  babelrc: false,
  filename: "a.js",
};
export const NATIVE = { presets: ["module:@react-native/babel-preset"] };
export const ALL = [keepctx, { asyncFunctions: "all" }];
export const WRAPPED = "withAsyncContext(async () => { await 0 })";

export const compile = (code, config) =>
  babel.transformSync(code, { ...BASE, plugins: [keepctx], ...config });

export const suspensions = (code) => code.split(/__scope\d*\.suspend\(/).length - 1;

/** A plugin that visits the program's body, so that keepctx must take its turn before that. */
export const visitsBody = () => ({ visitor: { Function() {} } });
