import type { Range } from "../../parse/ast.js";
import type { Editor } from "../editor.js";

const resultOf = ({ scope }: Editor) => `${scope}_result`;

/** For the top of a function that needs `resumeBeforeClosing`. */
export const declareResult = (editor: Editor): string => `let ${resultOf(editor)};`;

/**
 * In an array pattern, a rejection closes the program's iterator before
 * any statement could resume. A pattern of our own serves as a `finally`, since its iterator is
 * closed first. That counts on no tick, so it holds once a compiler has lowered the function.
 *
 *     await x   →   ([result = await x] = ITERATOR_THAT_RESUMES_WHEN_CLOSED, result)
 */
export function resumeBeforeClosing(editor: Editor, suspension: Range): void {
  const result = resultOf(editor);
  // The prototype makes it iterable with no mention of `Symbol`, which a program may shadow.
  const iterator = `{__proto__:[].keys(),next:()=>({}),return:()=>${editor.method("resume")}({})}`;
  editor.wrap(suspension, `([${result}=`, `]=${iterator},${result})`);
}
