// The engine keeps disposing, in its own order. In a block that awaits its resources, the scope is
// suspended from the first disposal on, and resumed only inside each disposal and after the block.
// That holds wherever the awaits fall, which differs between engines and once `using` is lowered.
import type { Identifier, VariableDeclaration } from "acorn";
import type { Resource, RewriteOf } from "../../analysis/plan.js";
import type { Node } from "../../parse/ast.js";
import type { Editor } from "../editor.js";
import { OPEN } from "./try.js";

/**
 * A resource whose disposal evaluates `code`. It answers to any key, because a compiler that lowers
 * `using` may have keys of its own. The engine takes resources last to first.
 */
const marker = (editor: Editor, code: string) =>
  `new ${editor.shadowsGlobalThis ? "" : "globalThis."}Proxy({},{get:()=>()=>${code}})`;

/** The variables that hold the marker which suspends, and the one which does nothing. */
const suspender = ({ scope }: Editor) => `${scope}_suspend`;
const idler = ({ scope }: Editor) => `${scope}_idle`;

/**
 * For the top of a function that has an `await using`. TypeScript's lowering refuses a plain `using`
 * unless `Symbol.dispose` exists, which the program may not need. Then the suspender is left out.
 */
export function declareMarkers(editor: Editor): string {
  const [suspend, idle] = [suspender(editor), idler(editor)];
  const trial = `using ${editor.temporary()}=${idle}`;
  const assignment = `${suspend}=${marker(editor, `${editor.method("suspend")}()`)}`;
  return `let ${idle}=${marker(editor, "{}")},${suspend};try{${trial};${assignment}}catch{}`;
}

/**
 * For the top of a block that has an `await using`. Babel 7 and oxc await as such a block is left,
 * even if that is before its first resource.
 */
export const suspendOnLeaving = (editor: Editor): string =>
  `using ${editor.temporary()}=${suspender(editor)};`;

/**
 * Where nothing is awaited, a disposal only has to resume after a rejection.
 *
 *     using a = x   →   using a = x, _ = a && RESUME
 */
export function rewritePlainUsing(editor: Editor, node: VariableDeclaration): void {
  for (const declarator of node.declarations) {
    editor.wrap(declarator, "", resumeBefore(editor, nameOf(declarator)));
  }
}

/**
 * For either kind of declaration, in a block that has an `await using`.
 *
 *     await using a = x   →   const a = x; await using _ = scope.watch(a); …
 */
export function watchResources(
  editor: Editor,
  { node, resources }: RewriteOf<"watched using">,
): void {
  makeConst(editor, node);
  for (const resource of resources) {
    editor.wrap(resource.declarator, "", `;${watch(editor, node, resource)}`);
  }
}

/**
 *     { await using … }   →   { try { using _ = SUSPEND; await using … } finally { scope.resume() } }
 */
export function rewriteBlock(
  editor: Editor,
  { node, shelter }: RewriteOf<"block with await using">,
): void {
  editor.insert(node.start + 1, suspendOnLeaving(editor));
  editor.wrap(node, `{${OPEN[shelter]}`, `finally{${editor.method("resume")}()}}`);
}

/**
 *     for (await using a of items) body   →   for (const a of items) { await using _ = …; body }
 */
export function moveIntoBody(editor: Editor, { node, body }: RewriteOf<"using in for of">): void {
  const declarator = node.declarations[0]!;
  const name = nameOf(declarator);
  const declaration =
    node.kind === "using"
      ? `using ${editor.temporary()}=${name}${resumeBefore(editor, name)}`
      : watch(editor, node, { declarator });
  makeConst(editor, node);
  editor.wrap(body, `{${declaration};`, "}");
}

/**
 * A loop's head has room for one declaration, and a rewritten `await using` is several.
 *
 *     label: for (await using a = x; …)
 *     try { using _ = SUSPEND; await using a = x; label: for (; …) } finally { scope.resume() }
 */
export function moveBeforeLoop(
  editor: Editor,
  { node, labelled, shelter }: RewriteOf<"await using in for">,
): void {
  const { start, end } = node.init!;
  editor.replace(
    { start: labelled.start, end: start },
    `${OPEN[shelter]}{${suspendOnLeaving(editor)}`,
  );
  editor.insert(end, `;${labelled.labels.map((label) => `${label}:`).join("")}for(`);
  editor.wrap(node, "", `}finally{${editor.method("resume")}()}`);
}

const nameOf = ({ id }: { id: Node }) => (id as Identifier).name;

const resumeBefore = (editor: Editor, name: string) =>
  `,${editor.temporary()}=${name}&&${marker(editor, `${editor.method("resume")}()`)}`;

function makeConst(editor: Editor, node: VariableDeclaration): void {
  editor.replace({ start: node.start, end: node.declarations[0]!.start }, "const ");
}

/** The statements that register a resource. They end in a declarator, so that a comma may follow. */
function watch(
  editor: Editor,
  { kind }: VariableDeclaration,
  { declarator, follows }: Resource,
): string {
  const name = nameOf(declarator);
  const view = editor.temporary();
  const declare = (value: string) => `${kind} ${view}=${editor.method("watch")}(${value});`;
  const resume = `const ${editor.temporary()}=${editor.method("resume")}()`;
  if (kind === "using") return declare(name) + resume;

  // A null resource has no method to watch, yet the engine may await for it. So it gets the
  // suspender. Before that the engine would await a second null separately, so the one that follows
  // a first null is replaced with the idler instead. So is any, where there is no suspender.
  const isReplaced = `!${suspender(editor)}${follows ? `||${editor.temporary(follows)}` : ""}`;
  const value = `${name}??(${isReplaced}?${idler(editor)}:null)`;
  const ifNull = `using ${editor.temporary(declarator)}=${view}?null:${suspender(editor)};`;
  return declare(value) + ifNull + resume;
}
