// Each function builds a project's main.js into OUTPUT, with a map, and gives the warnings.
import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { build as esbuildBuild } from "esbuild";
import { rolldown as rolldownBuild } from "rolldown";
import { rollup as rollupBuild } from "rollup";

export const OUTPUT = "out/main.mjs";

/** Rollup has no other notion of a root, and Vite labels modules by their path from there. */
async function inFolder(folder, build) {
  const before = process.cwd();
  process.chdir(folder);
  try {
    return await build();
  } finally {
    process.chdir(before);
  }
}

async function writeBundle(bundler, project, config) {
  const warnings = [];
  const onwarn = ({ message }) => warnings.push(message);
  const bundle = await bundler({ input: project.path("main.js"), onwarn, ...config });
  await bundle.write({ dir: project.path("out"), entryFileNames: "main.mjs", sourcemap: true });
  await bundle.close();
  return warnings;
}

export const rollupWith =
  (bundler) =>
  (project, { options, external, before = [], treeshake } = {}) =>
    inFolder(project.root, () => {
      const plugins = [...before, project.plugin.rollup(options), nodeResolve(), commonjs()];
      return writeBundle(bundler, project, { plugins, external, treeshake });
    });

export const rollup = rollupWith(rollupBuild);

export const rolldown = (project, { options, external, browser, before = [], config } = {}) =>
  writeBundle(rolldownBuild, project, {
    cwd: project.root,
    platform: browser ? "browser" : "node",
    plugins: [...before, project.plugin.rolldown(options)],
    external,
    ...config,
  });

export const esbuildWith =
  (build) =>
  async (project, { options, external, browser, config } = {}) => {
    const { warnings } = await build({
      absWorkingDir: project.root,
      entryPoints: ["main.js"],
      outfile: OUTPUT,
      bundle: true,
      format: "esm",
      platform: browser ? "browser" : "node",
      sourcemap: true,
      logLevel: "silent",
      plugins: [project.plugin.esbuild(options)].flat(),
      external,
      ...config,
    });
    return warnings.map(({ text }) => text);
  };

export const esbuild = esbuildWith(esbuildBuild);

/** Takes the version of Vite to build with. */
export const viteWith =
  ({ build, createLogger, rolldownVersion }) =>
  async (project, settings = {}) => {
    const { options, external, browser, before = [], plugins = [], treeshake } = settings;
    const warnings = [];
    const config = {
      root: project.root,
      configFile: false,
      customLogger: { ...createLogger("silent"), warn: (message) => warnings.push(message) },
      logLevel: "warn",
      plugins: [...before, project.plugin.vite(options), ...plugins],
      ssr: { noExternal: true },
      build: {
        ssr: !browser,
        outDir: "out",
        minify: false,
        // Vite 7 looks for CommonJS only in node_modules.
        commonjsOptions: { include: [/node_modules/, /\.c?js$/] },
        sourcemap: true,
        rollupOptions: {
          input: project.path("main.js"),
          external,
          ...(!rolldownVersion && { treeshake }),
          output: { entryFileNames: "main.mjs" },
        },
      },
    };
    await inFolder(project.root, () => build({ ...config, ...settings.config }));
    return warnings;
  };
