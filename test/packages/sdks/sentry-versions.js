import { createRequire } from "node:module";
import { dirname } from "node:path";
import { bundle } from "./hosts.js";

const require = createRequire(import.meta.url);
const SDKS = { 9: "sentry-v9", "10.0": "sentry-v10.0", 10: "sentry-v10", 11: "@sentry/browser" };

/** The oldest and the newest 10, and the newest 11. */
export const SUPPORTED = ["10.0", "10", "11"];

const folderOf = (name, from) => dirname(from.resolve(`${name}/package.json`));

export const coreOf = (version) =>
  folderOf("@sentry/core", createRequire(require.resolve(SDKS[version])));

/** Each version's own packages find their core by themselves. */
const giveKeepctx = (core) => ({
  name: "sentry-core",
  setup: (build) =>
    build.onResolve({ filter: /^@sentry\/core$/ }, ({ importer, kind, resolveDir }) =>
      importer.includes("/keepctx/dist/") ? build.resolve(core, { kind, resolveDir }) : undefined,
    ),
});

/**
 * Bundles a program that has `Sentry` of one version, the recipe's `options`, and `integrations`.
 * A `plain` one has nothing of keepctx. `ownCore` is an `@sentry/core` for keepctx alone.
 */
export function bundleWithSentry(version, program, { plain, ownCore, ...options } = {}) {
  const keepctx = `
    import { keepctxIntegration } from "keepctx/sentry";
    const integrations = () => [keepctxIntegration()];`;
  const head = `
    import * as Sentry from "@sentry/browser";
    import { options, sent } from "./recipes/options.js";
    ${plain ? "const integrations = () => [];" : keepctx}`;
  const alias = { "@sentry/browser": folderOf(SDKS[version], require) };
  const plugins = [giveKeepctx(ownCore ?? coreOf(version))];
  return bundle(head + program, { alias, plugins, ...(plain && { plugin: null }), ...options });
}

/** Gives the program with keepctx and without. */
export async function bundleBothWays(version, program, options) {
  return {
    keepctx: await bundleWithSentry(version, program, options),
    plain: await bundleWithSentry(version, program, { ...options, plain: true }),
  };
}
