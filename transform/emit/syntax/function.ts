import type { FunctionPlan } from "../../analysis/plan.js";
import { isDirective } from "../../parse/ast.js";
import type { Editor } from "../editor.js";
import type { Helper } from "../helper.js";
import { hoistFunction } from "./declarations.js";
import { declareResult } from "./pattern.js";
import { OPEN } from "./try.js";
import { declareMarkers, suspendOnLeaving } from "./using.js";

/**
 *     async () => { "directive"; body }
 *     async () => { "directive"; OPEN_SCOPE try { body } finally { scope.exit() } }
 */
export function encloseBody(editor: Editor, helper: Helper, plan: FunctionPlan): void {
  const { node, shelter } = plan;
  const top = [
    plan.closesIterator ? declareResult(editor) : "",
    plan.awaitsResources ? declareMarkers(editor) : "",
    shelter ? `${OPEN[shelter]}{` : "",
    ...plan.hoisted.map((declaration) => hoistFunction(editor, declaration)),
    plan.bodyAwaitsResources ? suspendOnLeaving(editor) : "",
  ];
  const close = shelter ? `}finally{${editor.method("exit")}()}` : "";
  // Last, when all the methods that it needs are known.
  const open = helper.openScope(node, editor.usedMethods) + top.join("");

  const { body } = node;
  if (body.type !== "BlockStatement") return editor.wrap(body, `{${open}return `, `${close}}`);
  const directive = body.body.findLast(isDirective);
  if (directive) editor.insertAfter(directive, open);
  else editor.insert(body.start + 1, open);
  editor.insert(body.end - 1, close);
}
