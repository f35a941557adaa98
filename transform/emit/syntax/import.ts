import type { KeptImport } from "../../analysis/plan.js";
import type { Editor } from "../editor.js";

/** `suspend` gives a primitive back as it is. */
const CONVERSIONS = { boolean: ["!!(", ")"], string: ["`${", "}`"] } as const;

/**
 * The scope's calls go around what a bundler must see as it is written.
 *
 *     const { a } = await import("m")   →   const _ = scope.suspend(), { a } = await …, _ = scope.resume()
 *     ({ a } = await import("m"));      →   scope.suspend(); ({ a } = await …); scope.resume();
 *     (await import("m")).a             →   (scope.resume((scope.suspend(), (await …).a)))
 *     (await import("m")).a(x)          →   (scope.suspend(), (await …).a(...scope.resume([]), x))
 */
export function rewriteImport(editor: Editor, kept: KeptImport): void {
  const suspend = editor.method("suspend");
  const resume = editor.method("resume");
  for (const part of kept.afterwards) editor.wrap(part, `(${resume}(),`, ")");
  for (const { node, as } of kept.operands) {
    const [open, close] = CONVERSIONS[as];
    editor.wrap(node, `(${resume}(),${suspend}(${open}`, `${close}))`);
  }

  switch (kept.form) {
    case "declarator": {
      const [before, after] = [editor.temporary(), editor.temporary()];
      return editor.wrap(kept.node, `${before}=${suspend}(),`, `,${after}=${resume}()`);
    }
    case "statement":
      return editor.wrap(kept.node, `${suspend}();`, `;${resume}();`);
    case "value":
      return editor.wrap(kept.node, `${resume}((${suspend}(),`, "))");
    case "member":
      // Without the outer parentheses, a `new` would take `resume` for its class.
      return editor.wrap(kept.node, `(${resume}((${suspend}(),`, ")))");
    case "call": {
      const [first] = kept.node.arguments;
      editor.insert(first ? editor.startOf(first) : kept.node.end - 1, `...${resume}([]),`);
      return editor.wrap(kept.node, `(${suspend}(),`, ")");
    }
  }
}
