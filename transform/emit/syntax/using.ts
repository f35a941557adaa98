// The engine keeps disposing, in its own order. In a block that awaits its resources, the scope is
// suspended from the first disposal on, and resumed only inside each disposal and after the block.
// That holds wherever the awaits fall, which differs between engines and once `using` is compiled.
import type { BlockStatement, ForStatement, Identifier, VariableDeclaration } from "acorn";
import type { Node, Range } from "../../parse/ast.js";
import type { Editor } from "../editor.js";

/** The `await using` resources of one block that have no plain `using` between them. */
export interface Run {
  length: number;
  /** The marker that is set when the run's first resource is null. */
  firstIsNull?: string;
}

export const isUsing = (node?: Node | null): node is VariableDeclaration =>
  node?.type === "VariableDeclaration" && node.kind.endsWith("using");

export const isAwaitUsing = (node?: Node | null): boolean =>
  isUsing(node) && node.kind === "await using";

/** A module may have a `Symbol` of its own. */
const SYMBOL = "globalThis.Symbol";

/** A resource that calls the scope. The engine takes resources last to first. */
const marker = (editor: Editor, method: "suspend" | "resume") =>
  `{[${SYMBOL}.dispose]:()=>${editor.method(method)}()}`;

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
export function watchResources(editor: Editor, node: VariableDeclaration, run: Run): void {
  makeConst(editor, node);
  for (const declarator of node.declarations) {
    editor.wrap(declarator, "", watch(editor, node, nameOf(declarator), run));
  }
}

/**
 *     { await using … }   →   { try { await using … } finally { scope.resume() } }
 */
export function resumeAfterDisposal(editor: Editor, block: BlockStatement): void {
  editor.wrap(block, "{try", `finally{${editor.method("resume")}()}}`);
}

/**
 *     for (await using a of items) body   →   for (const a of items) { await using _ = …; body }
 */
export function moveUsingIntoBody(editor: Editor, node: VariableDeclaration, body: Node): void {
  const name = nameOf(node.declarations[0]!);
  const declaration = isAwaitUsing(node)
    ? watch(editor, node, name, { length: 0 })
    : `using ${editor.temporary()}=${name}${resumeBefore(editor, name)}`;
  makeConst(editor, node);
  editor.wrap(body, `{${declaration};`, "}");
}

/**
 * A loop's head has room for one declaration, and a rewritten `await using` is several.
 *
 *     label: for (await using a = x; …)
 *     try { await using a = x; label: for (; …) } finally { scope.resume() }
 */
export function moveUsingBeforeLoop(
  editor: Editor,
  loop: ForStatement,
  labelled: Range,
  labels: string[],
): void {
  editor.replace({ start: labelled.start, end: loop.init!.start }, "try{");
  editor.insert(loop.init!.end, `;${labels.map((label) => `${label}:`).join("")}for(`);
  editor.wrap(loop, "", `}finally{${editor.method("resume")}()}`);
}

const nameOf = ({ id }: { id: Node }) => (id as Identifier).name;

const resumeBefore = (editor: Editor, name: string) =>
  `,${editor.temporary()}=${name}&&${marker(editor, "resume")}`;

function makeConst(editor: Editor, node: VariableDeclaration): void {
  editor.replace({ start: node.start, end: node.declarations[0]!.start }, "const ");
}

/** What follows the declarator of `name`. It ends in a declarator, so that a comma may follow. */
function watch(editor: Editor, { kind }: VariableDeclaration, name: string, run: Run): string {
  const view = editor.temporary();
  const declare = (value: string) => `;${kind} ${view}=${editor.method("watch")}(${value})`;
  const resume = `;const ${editor.temporary()}=${editor.method("resume")}()`;
  if (kind === "using") {
    run.length = 0;
    return declare(name) + resume;
  }

  // A null resource has no method to watch, yet the engine may await for it. So it gets a marker
  // that suspends. Before a marker the engine would await a second null separately, so the one
  // that follows a first null gets an empty method instead.
  const position = run.length++;
  const isNull = editor.temporary();
  if (position === 0) run.firstIsNull = isNull;
  const value =
    position === 1 ? `${name}??(${run.firstIsNull}&&{[${SYMBOL}.asyncDispose](){}})` : name;
  return `${declare(value)};using ${isNull}=${view}?null:${marker(editor, "suspend")}${resume}`;
}
