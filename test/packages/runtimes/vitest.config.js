// keepctx/register leans on Node's loader, so its root tests run here too, on each line of Node.
import root from "../../../vitest.config.js";

export default {
  root: "../../..",
  test: {
    ...root.test,
    include: ["test/plugin/register/*.test.js", "test/packages/runtimes/register/*.test.js"],
    exclude: [],
  },
};
