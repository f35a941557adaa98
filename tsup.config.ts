import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { defineConfig, type Options } from "tsup";

/** `./express` is built from the file given here, and exported by package.json. */
const runtimeEntries = {
  index: "src/index.ts",
  "async-context": "src/standards/async-context.ts",
  "async-hooks": "src/standards/async-hooks.ts",
  emitter: "src/standards/emitter.ts",
  opentelemetry: "src/tracing/opentelemetry.ts",
  sentry: "src/tracing/sentry.ts",
  polyfill: "src/standards/host/polyfill.ts",
  request: "src/request/index.ts",
  express: "src/request/adapters/express.ts",
  fastify: "src/request/adapters/fastify.ts",
  koa: "src/request/adapters/koa.ts",
  hono: "src/request/adapters/hono.ts",
  node: "src/request/adapters/node.ts",
  fetch: "src/request/adapters/fetch.ts",
  pino: "src/request/integrations/pino.ts",
  winston: "src/request/integrations/winston.ts",
  cls: "src/request/integrations/cls.ts",
  spans: "src/request/integrations/spans.ts",
  baggage: "src/request/integrations/baggage.ts",
};

const toolEntries = {
  transform: "transform/index.ts",
  plugin: "plugin/index.ts",
  babel: "plugin/babel/index.ts",
  loader: "plugin/loader.ts",
  register: "plugin/register/index.ts",
};

/** No user imports these. The tools load them by their file names. */
const internalEntries = {
  parsers: "transform/parse/parse.ts",
  "register-hooks": "plugin/register/hooks.ts",
  "register-rewriter": "plugin/register/rewriter.ts",
  "webpack-pass": "plugin/bundlers/webpack-pass.ts",
};

/** `require` gives the plugin itself: ESLint refuses two objects under one plugin's name. */
const eslintEntry = { eslint: "plugin/eslint/index.ts" };

/**
 * esbuild turns each top-level `const` into `var`, and V8 then no longer folds the slot and its
 * accessors into their callers: about a third of what a transformed await adds. The runtime never
 * reassigns a top-level variable that has an initial value. esbuild 0.28 has no option for this, so
 * test/tsup.config.test.js checks the result.
 */
const restoreConst: NonNullable<Options["plugins"]>[number] = {
  name: "restore-const",
  renderChunk: (code) => ({ code: code.replace(/^var (?=\w+ = )/gm, "const ") }),
};

const common: Options = { format: ["esm", "cjs"], target: "es2022", dts: true };

const runtime: Options = {
  ...common,
  platform: "neutral",
  plugins: [restoreConst],
  esbuildOptions(options) {
    // A leading underscore marks a member that no other copy and no emitted code touches.
    options.mangleProps = /^_[a-z]/;
  },
};

/** Jest and Yarn's Plug'n'Play cannot require these, so the CommonJS build has its own copies. */
const ESM_ONLY = ["@sveltejs/acorn-typescript", "estree-walker", "magic-string"];

/** Ends each file with the licences of the packages in it, whose paths esbuild notes in comments. */
const keepLicences: NonNullable<Options["plugins"]>[number] = {
  name: "keep-licences",
  renderChunk(code) {
    const folders = new Set(code.match(/(?<=^\/\/ )\S*node_modules\/(@[^/]+\/)?[^/]+/gm));
    const notices = [...folders].map((folder) => {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      if (!file) throw new Error(`${folder} has no licence file, so it cannot be bundled.`);
      const text = readFileSync(`${folder}/${file}`, "utf8").trim();
      return `\n/*! ${folder.replace(/.*node_modules\//, "")}\n\n${text}\n*/\n`;
    });
    return { code: code + notices.join("") };
  },
};

/**
 * The tools are built once, as CommonJS, which every host can load and Node loads faster. Their ES
 * modules are the files in plugin/esm, which require them.
 */
const tools: Options = {
  ...common,
  format: "cjs",
  dts: false,
  splitting: true,
  // Rollup then writes the CommonJS. Otherwise Sucrase does, and turns each `?.` into a slow call.
  treeshake: true,
  shims: true,
  noExternal: ESM_ONLY,
  define: { "import.meta.dirname": "__dirname" },
  plugins: [keepLicences],
};

/** Leaves each import to the entry of that name. In a shared chunk, a side effect would be dropped. */
const importEntries: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "import-entries",
  setup: (build) =>
    build.onResolve({ filter: /\.js$/ }, ({ path }) => ({
      path: `./${basename(path)}`,
      external: true,
    })),
};

const toolTypes: Options[] = [
  { ...common, entry: toolEntries, dts: { only: true } },
  { ...common, entry: eslintEntry, dts: { only: true }, cjsInterop: true },
];

const { index, ...subpathEntries } = runtimeEntries;

export default defineConfig(({ dts = true }) => [
  // V8 folds no binding that crosses modules either, so the main entry shares no chunk.
  { ...runtime, entry: { index }, dts: false },
  { ...runtime, entry: subpathEntries, dts: { entry: runtimeEntries } },
  // Only the plugin loads this.
  {
    ...runtime,
    entry: { globals: "src/standards/host/globals.ts" },
    format: "esm",
    dts: false,
    esbuildPlugins: [importEntries],
  },
  {
    ...tools,
    entry: { ...toolEntries, ...eslintEntry, ...internalEntries },
    publicDir: "plugin/esm",
  },
  // The transform needs nothing of Node, so a page may bundle it.
  { ...common, entry: { transform: toolEntries.transform }, format: "esm", dts: false },
  ...(dts ? toolTypes : []),
]);
