// The engine keeps disposing, in its own order. Markers on its stack of resources, which it takes
// last to first, resume and suspend the scope between the user's resources.
import type { ForStatement, Identifier, VariableDeclaration } from "acorn";
import type { Node, Range } from "../ast.js";
import type { Editor } from "../editor.js";

/** The `await using` resources of one block that have no plain `using` between them. */
export interface Run {
  length: number;
  /** The marker that is set when the run's first resource is null. */
  firstIsNull?: string;
}

export const isUsing = (node?: Node | null): node is VariableDeclaration =>
  node?.type === "VariableDeclaration" && node.kind.endsWith("using");

const marker = (editor: Editor, method: string) =>
  `{[Symbol.dispose]:()=>${editor.scope}.${method}()}`;

/**
 *     using a = x         →   using a = x, _ = a && RESUME
 *     await using a = x   →   using _ = RESUME; const a = x; await using _ = scope.watch(a); …
 */
export function rewriteUsing(editor: Editor, node: VariableDeclaration, run: Run): void {
  if (node.kind === "await using") makeConst(editor, node, run.length ? "" : endOfRun(editor));
  for (const declarator of node.declarations) {
    const { name } = declarator.id as Identifier;
    editor.wrap(declarator, "", register(editor, node, name, run));
  }
}

/**
 *     for (await using a of items) body   →   for (const a of items) { await using _ = …; body }
 */
export function moveUsingIntoBody(editor: Editor, node: VariableDeclaration, body: Node): void {
  const { name } = node.declarations[0]!.id as Identifier;
  const first = node.kind === "using" ? `using ${editor.temporary()}=${name}` : endOfRun(editor);
  makeConst(editor, node, "");
  editor.wrap(body, `{${first}${register(editor, node, name, { length: 0 })};`, "}");
}

/**
 * A loop's head has room for one declaration, and a rewritten `await using` is several.
 *
 *     label: for (await using a = x; …)   →   { await using a = x; label: for (; …) }
 */
export function moveUsingBeforeLoop(
  editor: Editor,
  loop: ForStatement,
  labelled: Range,
  labels: string[],
): void {
  editor.replace({ start: labelled.start, end: loop.init!.start }, "{");
  editor.insert(loop.init!.end, `;${labels.map((label) => `${label}:`).join("")}for(`);
  editor.wrap(loop, "", "}");
}

const endOfRun = (editor: Editor) => `using ${editor.temporary()}=${marker(editor, "resume")};`;

function makeConst(editor: Editor, node: VariableDeclaration, before: string): void {
  editor.replace({ start: node.start, end: node.declarations[0]!.start }, `${before}const `);
}

/** What follows the declarator of `name`. It ends in a declarator, so that a comma may follow. */
function register(editor: Editor, { kind }: VariableDeclaration, name: string, run: Run): string {
  const { scope } = editor;
  if (kind === "using") {
    run.length = 0;
    return `,${editor.temporary()}=${name}&&${marker(editor, "resume")}`;
  }

  // A null resource has no method to watch, yet the engine awaits for it unless it awaits for
  // another. So the first of a run gets a marker that suspends. Before that marker the engine would
  // await a second null separately, so that one gets an empty method.
  const position = run.length++;
  const standIn = position === 1 ? `??(${run.firstIsNull}&&{[Symbol.asyncDispose](){}})` : "";
  let text = `;await using ${editor.temporary()}=${scope}.watch(${name}${standIn});`;
  if (position === 0) {
    run.firstIsNull = editor.temporary();
    text += `using ${run.firstIsNull}=${name}?null:${marker(editor, "suspend")};`;
  }
  return `${text}const ${editor.temporary()}=${scope}.resume()`;
}
