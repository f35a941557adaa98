import { createPlugins } from "keepctx/plugin";
import { expect, test } from "vitest";

test.for([
  [
    () => createPlugins({ wrappers: [] }),
    /^\[keepctx\] The name must be the library's package name/,
  ],
  [
    () => createPlugins("jobs", { wrapper: [] }),
    /^\[jobs\] KEEPCTX_BAD_OPTION: Unknown option "wrapper"/,
  ],
  [
    () => createPlugins("jobs").vite({ helperModule: "a" }),
    /^\[jobs\] KEEPCTX_BAD_OPTION: Unknown/,
  ],
  [() => createPlugins("jobs").vite({ asyncFunctions: ["a"] }), /^\[jobs\] .* must be "all"/],
  [
    () =>
      createPlugins("jobs")
        .esbuild()
        .setup({ modifyRspackConfig() {} }),
    /^\[jobs\] .* List jobs's rsbuild\(\)/,
  ],
  [() => createPlugins("jobs").babel(), /^\[jobs\] .* List babel, or \[babel, options\]/],
  [() => createPlugins("jobs", { polyfill: true }).bun(), /^\[jobs\] .* Set polyfill: false\.$/],
  [
    () => createPlugins("jobs").esbuild({ polyfill: true }).setup({ initialOptions: {} }),
    /^\[jobs\] .* Set that, or set polyfill: false\.$/,
  ],
])("a setting that cannot work is refused in the library's name (%#)", ([attempt, message]) => {
  expect(attempt).toThrow(message);
  expect(attempt).toThrow(expect.objectContaining({ code: "KEEPCTX_BAD_OPTION" }));
});
