import { defineConfig, type Options } from "tsup";

/** `./express` is built from the file given here, and exported by package.json. */
const runtimeEntries = {
  index: "src/index.ts",
  "async-context": "src/standards/async-context.ts",
  "async-hooks": "src/standards/async-hooks.ts",
  emitter: "src/standards/emitter.ts",
  opentelemetry: "src/tracing/opentelemetry.ts",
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
  loader: "plugin/loader.ts",
};

/**
 * esbuild turns each top-level `const` into `var`, and V8 then no longer folds the slot and its
 * accessors into their callers: about a third of what a transformed await adds. The runtime never
 * reassigns a top-level variable that has an initial value.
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

const { index, ...subpathEntries } = runtimeEntries;

export default defineConfig([
  // V8 folds no binding that crosses modules either, so the main entry shares no chunk.
  { ...runtime, entry: { index }, dts: false },
  { ...runtime, entry: subpathEntries, dts: { entry: runtimeEntries } },
  {
    ...common,
    entry: toolEntries,
    shims: true,
    // It cannot be required, so the CommonJS build needs its own copy.
    noExternal: ["estree-walker"],
  },
  // The plugin requires this when it first needs acorn.
  { entry: { parsers: "transform/parse/parse.ts" }, format: "cjs", target: "es2022" },
]);
