// Carries out a function's plan, by handing each piece of syntax to its file in syntax/.
import type { FunctionPlan, Rewrite } from "../analysis/plan.js";
import type { Editor } from "./editor.js";
import type { Helper } from "./helper.js";
import { rewriteAwait } from "./syntax/await.js";
import { rewriteForAwait, rewriteTarget } from "./syntax/for-of.js";
import { encloseBody } from "./syntax/function.js";
import { rewriteImport } from "./syntax/import.js";
import { rewriteBareReturn, rewriteReturned } from "./syntax/return.js";
import { resumeAfter, rewriteTry } from "./syntax/try.js";
import * as using from "./syntax/using.js";
import { rewriteYield } from "./syntax/yield.js";

export function rewriteFunction(editor: Editor, helper: Helper, plan: FunctionPlan): void {
  editor.usedMethods.clear();
  for (const rewrite of plan.rewrites) apply(editor, rewrite);
  encloseBody(editor, helper, plan);
}

function apply(editor: Editor, rewrite: Rewrite): void {
  switch (rewrite.kind) {
    case "await":
      return rewriteAwait(editor, rewrite);
    case "await import":
      return rewriteImport(editor, rewrite.kept);
    case "yield":
      return rewriteYield(editor, rewrite);
    case "returned value":
      return rewriteReturned(editor, rewrite);
    case "bare return":
      return rewriteBareReturn(editor, rewrite.node);
    case "try":
      return rewriteTry(editor, rewrite.node);
    case "body of for of":
      return resumeAfter(editor, rewrite.node, rewrite.shelter);
    case "target of for of":
      return rewriteTarget(editor, rewrite);
    case "for await":
      return rewriteForAwait(editor, rewrite);
    case "plain using":
      return using.rewritePlainUsing(editor, rewrite.node);
    case "watched using":
      return using.watchResources(editor, rewrite);
    case "block with await using":
      return using.rewriteBlock(editor, rewrite);
    case "using in for of":
      return using.moveIntoBody(editor, rewrite);
    case "await using in for":
      return using.moveBeforeLoop(editor, rewrite);
    case "semicolon":
      return editor.insert(rewrite.node.end, ";");
    default:
      return rewrite satisfies never;
  }
}
