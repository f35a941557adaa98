import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    // Each folder in test/packages installs its own heavy peers, and has its own test command.
    exclude: ["test/packages/**", "**/node_modules/**", "**/fixtures/**"],
    // Tests import "keepctx" itself, and Node loads the built files as it does for users.
    server: { deps: { external: [/\/dist\//] } },
    // Most of the time goes to waiting for bundlers and browsers.
    maxWorkers: "100%",
    execArgv: ["--expose-gc"],
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
