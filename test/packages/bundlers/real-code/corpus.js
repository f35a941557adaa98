// Transforms every script under a folder in "all" mode, and has esbuild judge each output.
import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { transformSync } from "esbuild";
import { createTransformer } from "../../../../dist/transform.js";
import { inRolldown } from "../../../support/rolldown.js";

const SCRIPT = /\.([cm]?[jt]s|[jt]sx)$/;
const DECLARATIONS = /\.d\.[cm]?ts$/;

const all = createTransformer({ asyncFunctions: "all" });

export const findScripts = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && SCRIPT.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name));

/** Gives esbuild's first complaint, if it has one. Packages ship JSX in `.js` files too. */
function syntaxErrorIn(code, filename) {
  const loader = extname(filename).replace(/^\.[cm]?/, "");
  try {
    transformSync(code, { loader: loader === "js" ? "jsx" : loader, sourcefile: filename });
  } catch (error) {
    const [{ text, location }] = error.errors;
    return `${location.line}:${location.column + 1}: ${text}`;
  }
}

const countLines = (code) => code.split(/\r\n|[\n\r\u2028\u2029]/).length;

/** Names that real code gives async functions to, in place and by name. */
const wrapped = createTransformer({ asyncFunctions: ["then", "map", "on", "use", "test"] });

/** `expected` is what the full parse gave in "all" mode. */
export function checkFastPath(source, filename, expected) {
  const check = (actual, expected) => {
    if (actual !== expected) throw new Error(`${filename}: the fast path differs`);
  };
  check(all.transform(source, { filename })?.code, expected);
  // Under a name that is not off limits, and that no file has.
  check(inRolldown(source, `a${extname(filename)}`), expected);
  // A large file passes something by name, and would only be parsed in full twice more.
  if (source.length > 200_000 || !wrapped.shouldTransform(source)) return;
  const force = !DECLARATIONS.test(filename);
  check(
    wrapped.transform(source, { filename })?.code,
    wrapped.transform(source, { filename, force })?.code,
  );
}

/** Gives `"changed"`, `"unchanged"` or `"invalid"`, and throws if the transform is at fault. */
export function checkScript(filename, { transform } = all) {
  const source = readFileSync(filename, "utf8");
  try {
    // Forced, so that the parser also meets the code that has no async function.
    const code = transform(source, { filename, force: !DECLARATIONS.test(filename) })?.code;
    if (transform === all.transform) checkFastPath(source, filename, code);
    if (code === undefined) return "unchanged";

    const complaint = syntaxErrorIn(code, filename);
    if (complaint) throw new Error(`${filename}:${complaint}`);
    if (countLines(code) !== countLines(source)) throw new Error(`${filename}: lines have moved`);
    if (transform(code, { filename })) throw new Error(`${filename}: changed a second time`);
    return "changed";
  } catch (error) {
    if (syntaxErrorIn(source, filename)) return "invalid";
    throw error;
  }
}
