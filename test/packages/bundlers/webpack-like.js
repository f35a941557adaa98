import { join } from "node:path";
import { promisify } from "node:util";
import { rspack } from "@rspack/core";
import webpack from "webpack";

export const installed = (name) => join(import.meta.dirname, "node_modules", name);

const TS_LOADER = {
  test: /\.tsx?$/,
  loader: installed("ts-loader"),
  options: { transpileOnly: true },
};

const SWC_LOADER = {
  test: /\.tsx?$/,
  loader: "builtin:swc-loader",
  options: { jsc: { target: "es2022", parser: { syntax: "typescript", tsx: true } } },
};

/** Listed first, so it runs last, on what the other loaders have compiled. */
const loaderRule = (options) => ({ test: /\.[cm]?[jt]sx?$/, loader: "keepctx/loader", options });

const TSCONFIG = { compilerOptions: { target: "es2022", jsx: "react", sourceMap: true } };

/** Gives a function like those in test/plugin/support/bundlers.js. */
const builder =
  (name, bundler, typeScriptRule) =>
  async (
    project,
    {
      options,
      external,
      browser,
      rules = [],
      plugins = [],
      loader,
      compiler = typeScriptRule,
      config,
    } = {},
  ) => {
    project.write({ "tsconfig.json": JSON.stringify({ ...TSCONFIG, files: ["none.ts"] }) });
    const stats = await promisify(bundler)({
      mode: "production",
      context: project.root,
      entry: "./main.js",
      target: [browser ? "web" : "node20", "es2022"],
      devtool: "source-map",
      output: { path: project.path("out"), filename: "main.mjs", module: true },
      experiments: name === "webpack" ? { outputModule: true } : {},
      externals: external,
      externalsType: "module",
      optimization: { minimize: false },
      module: { rules: [...(loader ? [loaderRule(options)] : []), ...rules, compiler] },
      plugins: loader ? plugins : [project.plugin[name](options), ...plugins].flat(),
      ...config,
    });
    const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
    if (errors.length > 0) throw new Error(`${errors[0].moduleName}: ${errors[0].message}`);
    return warnings.map(({ message }) => message);
  };

/** For versions that cannot write an ES module. A script that exports nothing runs as one. */
export const scriptBuilder = (name, bundler) => (project, settings) => {
  const output = { path: project.path("out"), filename: "main.mjs" };
  const target = settings.browser ? "web" : "node";
  const config = { target, output, experiments: {}, externalsType: "var" };
  return builder(name, bundler, {})(project, { ...settings, config });
};

export const builders = {
  webpack: builder("webpack", webpack, TS_LOADER),
  rspack: builder("rspack", rspack, SWC_LOADER),
};
