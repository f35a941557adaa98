// Writes the suggestion. It has only two forms, which leave a function's name, hoisting, arguments
// and timing as they are. Where neither fits, the message alone says what to do.
import type { ImportDeclaration } from "acorn";
import { isFunction, lastName, PACKAGE_NAME } from "../../transform/internal.js";
import type { FunctionNode, Node, Settings } from "../../transform/internal.js";
import { isKeepctx } from "./imports.js";
import type { Edit } from "./linter.js";
import type { Tree } from "./tree.js";

export const WRAPPER = "withAsyncContext";

/** Gives the edits that hand a function to `withAsyncContext`, and import that. */
export function createWrap(
  tree: Tree,
  settings: Settings,
): (node: FunctionNode) => Edit[] | undefined {
  const { code, program, parentOf } = tree;
  const newline = code.includes("\r\n") ? "\r\n" : "\n";

  /** A comment at the end of the statement's line stays with it. */
  function addAfter(statement: Node, text: string): Edit {
    LINE_COMMENT.lastIndex = statement.end;
    return insert(statement.end + (LINE_COMMENT.exec(code)?.[0].length ?? 0), newline + text);
  }

  function importWrapper(): Edit[] | undefined {
    const imports = program.body.filter((node) => node.type === "ImportDeclaration");
    const siblings = imports.filter(isFromRuntime).flatMap(valueSpecifiers);
    const isWrapper = (name: Node) => lastName(name) === WRAPPER;
    if (siblings.some(({ imported, local }) => isWrapper(imported) && isWrapper(local))) return [];
    // Vue, for one, exports another function of that name.
    if (code.includes(WRAPPER)) return undefined;
    if (siblings.length > 0) return [insert(siblings.at(-1)!.end, `, ${WRAPPER}`)];
    // A first import may turn a script into a module, and a library's users may not have keepctx.
    if (imports.length === 0 || settings.doubtsHelper) return undefined;
    return [addAfter(imports.at(-1)!, `import { ${WRAPPER} } from "${PACKAGE_NAME}";`)];
  }

  /** An inner function may be sent away as text, or be called when the context is lost already. */
  function isInner(node: Node): boolean {
    const parent = parentOf(node);
    return !!parent && (isFunction(parent) || parent.type === "ClassBody" || isInner(parent));
  }

  function wrap(node: FunctionNode): Edit[] | undefined {
    const parent = parentOf(node)!;
    if ("arguments" in parent && parent.callee !== node) {
      const startsEmpty = CALLS_LATER.test(lastName(parent.callee) ?? "");
      return startsEmpty || isInner(node)
        ? undefined
        : [insert(node.start, `${WRAPPER}(`), insert(node.end, ")")];
    }
    const isVariable = parent.type === "VariableDeclarator";
    if (!isVariable && node.type !== "FunctionDeclaration") return undefined;
    const { id } = isVariable ? parent : node;
    let statement = isVariable ? parentOf(parent)! : node;
    if (parentOf(statement)!.type.startsWith("Export")) statement = parentOf(statement)!;
    if (id?.type !== "Identifier" || parentOf(statement) !== program) return undefined;
    // The transform follows the name, so the declaration can stay as it is.
    return [addAfter(statement, `${WRAPPER}(${id.name});`)];
  }

  const importEdits = importWrapper();
  return (node) => {
    const edits = importEdits && wrap(node);
    return edits && [...importEdits, ...edits];
  };
}

/** A callback that a module's top level gives to one of these starts with no context to keep. */
const CALLS_LATER =
  /^(set(Timeout|Interval|Immediate)|queueMicrotask|nextTick|requestAnimationFrame|addEventListener|then|catch|finally)$/;

const LINE_COMMENT = /[ \t]*\/\/.*/y;

const insert = (offset: number, text: string): Edit => ({ range: [offset, offset], text });

const isTypeOnly = (node: Node) => "importKind" in node && node.importKind === "type";

const isFromRuntime = (node: ImportDeclaration) =>
  isKeepctx(node.source.value) && !isTypeOnly(node);

const valueSpecifiers = ({ specifiers }: ImportDeclaration) =>
  specifiers.filter((node) => node.type === "ImportSpecifier").filter((node) => !isTypeOnly(node));
