import root from "../../../vitest.config.js";

// Early versions of webpack hash with MD4.
const execArgv = [...root.test.execArgv, "--openssl-legacy-provider"];

export default { test: { ...root.test, execArgv, include: ["*.test.js", "real-code/*.test.js"] } };
