// A bundler treats a `try` block in its own way. webpack, esbuild and Metro take an import there
// for optional, and Rollup shakes nothing out of it. A `catch` block has neither effect, but the
// throw that enters it takes over a microsecond. So only code that would be affected gets one.
import { mentions, unwrap, type Node, type Range } from "../parse/ast.js";

/** Not the method of some object, such as a store's `context.require("user")`. */
const LOADER = String.raw`(?<![\w$#]|(?<!\.\.|\bmodule)\.)(import|require)`;

/** A call of either, or of a member like `import.meta.glob`, and `new URL("a", import.meta.url)`. */
const REQUEST = new RegExp(String.raw`${LOADER}(\.\w+){0,2}\s*[(<]|,\s*import\.meta\.url\b(?!\.)`);

/**
 * Tells whether a node names another module, also in a function of its own. It goes by the text,
 * as a false match costs only the throw.
 */
export function createBundlerTest(code: string, within: Range): (node: Node) => boolean {
  let test: ((node: Node) => boolean) | undefined;
  return (node) => (test ??= mentions(code, REQUEST, within))(node);
}

/** Whether a bundler can tell which way `node` goes, as after it has replaced `process.env.NAME`. */
export function hasDeadBranch(node: Node): boolean {
  if (node.type === "LogicalExpression") return isConstant(node.left);
  const hasTest = node.type === "IfStatement" || node.type === "ConditionalExpression";
  return hasTest && isConstant(node.test);
}

function isConstant(node: Node): boolean {
  const value = unwrap(node);
  if (value.type === "UnaryExpression") return isConstant(value.argument);
  if (value.type === "BinaryExpression") return isConstant(value.right) && isConstant(value.left);
  return value.type === "Literal";
}
