import root from "../../../vitest.config.js";

export default { test: { ...root.test, include: ["*.test.js"], testTimeout: 240_000 } };
