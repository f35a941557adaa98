import { parseAst } from "rolldown/parseAst";
import { keepctxPlugin } from "../../dist/plugin.js";

const options = { asyncFunctions: "all", sourcemap: false };
const { handler } = keepctxPlugin.raw(options, { framework: "rolldown" }).transform;

/** What the plugin makes of `code`, outside any package, when Rolldown lends it its parser. */
export const inRolldown = (code, filename) =>
  handler.call({ meta: { rolldownVersion: "1" }, parse: parseAst, warn() {} }, code, `/${filename}`)
    ?.code;
