// Recognises the output of an earlier run. Published code is transformed again as a dependency.
import { isDirective, type FunctionNode, type Node } from "../parse/ast.js";

export function isRewritten(code: string, { body }: FunctionNode): boolean {
  if (isOfRuntime(code, body)) return true;
  if (body.type !== "BlockStatement") return false;
  const first = body.body.find((node) => !isDirective(node));
  return (
    declaresScope(first) ||
    body.body.some((node) => opensScope(code, node) || isScopedTry(code, node))
  );
}

/** The runtime's own few awaits write to the slot on purpose. Its key marks them in any bundle. */
const isOfRuntime = (code: string, { start, end }: Node): boolean =>
  end - start < 200 && code.slice(start, end).includes("keepctx.v1");

const OPEN =
  /^try\s*\{\s*\(([\w$]+)\s*=[^;{}]+\(\)\)\.resume\(\);?\s*\}\s*catch\b[^{]*\{[\s(]*\1\s*=\s*\{\}/;

/** `try { (s = helper()).resume() } catch { s = {} … }`, whatever a minifier calls those. */
const opensScope = (code: string, node: Node): boolean =>
  node.type === "TryStatement" && OPEN.test(code.slice(node.start, node.end));

const isHelperName = (name: string) => /^__keepctx\d*$/.test(name);

/** `const scope = __keepctx()`, as version 0.1 wrote it. */
function declaresScope(node: Node | undefined): boolean {
  const init = node?.type === "VariableDeclaration" ? node.declarations[0]!.init : undefined;
  return (
    init?.type === "CallExpression" &&
    init.arguments.length === 0 &&
    init.callee.type === "Identifier" &&
    isHelperName(init.callee.name)
  );
}

const EXIT = /^\{\s*([\w$]+)\.exit\(\);?\s*\}$/;

/** `try { s.resume(await s.suspend(…)) } finally { s.exit() }`, whatever a minifier calls `s`. */
function isScopedTry(code: string, node: Node): boolean {
  if (node.type !== "TryStatement" || !node.finalizer) return false;
  const name = EXIT.exec(code.slice(node.finalizer.start, node.end))?.[1];
  if (name === undefined) return false;
  const scope = name.replaceAll("$", "\\$");
  const block = code.slice(node.start, node.block.end);
  const suspension = new RegExp(
    `(await|yield)\\s+${scope}\\.(suspend|guard|yield)\\(|${scope}\\.watch\\(`,
  );
  return suspension.test(block) && block.includes(`${name}.resume(`);
}
