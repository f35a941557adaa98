import { isDirective, type FunctionNode } from "../../parse/ast.js";
import { type Editor } from "../editor.js";
import { keepFunctionScoping } from "./declarations.js";

/**
 *     async () => { "directive"; body }
 *     async () => { "directive"; OPEN try { body } finally { scope.exit() } }
 *
 * A function that never suspends needs no `try`: it only has a returned thenable to carry.
 */
export function rewriteFunction(
  editor: Editor,
  node: FunctionNode,
  suspends: boolean,
  methods: ReadonlySet<string>,
): void {
  const close = suspends ? `}finally{${editor.method("exit")}()}` : "";
  const open = openScope(editor, methods) + (suspends ? "try{" : "");
  const { body } = node;
  if (body.type !== "BlockStatement") return editor.wrap(body, `{${open}return `, `${close}}`);

  const directive = body.body.findLast(isDirective);
  const hoisted = suspends ? keepFunctionScoping(editor, node, body) : "";
  if (directive) editor.insertAfter(directive, open + hoisted);
  else editor.insert(body.start + 1, open + hoisted);
  editor.insert(body.end - 1, close);
}

/**
 *     let scope;
 *     try { (scope = helper()).resume() } catch { scope = {}; scope.suspend = … = (v) => v }
 *
 * A function that was serialised or hoisted has no helper, and a mock gives no scope, which the
 * idle `resume` finds out. It then runs as it was written. The stand-in reads no global, and has no
 * function that a later compiler would name with a helper of its own.
 */
function openScope({ scope, helper }: Editor, methods: ReadonlySet<string>): string {
  const targets = Array.from(methods, (name) => `${scope}.${name}=`).join("");
  const standIn = `${scope}={};${targets}v=>v`;
  return `let ${scope};${NOT_COVERED}try{(${scope}=${helper}()).resume()}catch{${standIn}}`;
}

/** The stand-in would count against the user's test coverage. */
const NOT_COVERED = "/*istanbul ignore next*/";
