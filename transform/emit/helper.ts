// How a rewritten function gets its scope: from a helper on `globalThis`, or from an imported one.
import type { Settings } from "../options.js";
import { contains, outermost, type FunctionNode, type Node } from "../parse/ast.js";
import { countBelow } from "../parse/offsets.js";
import type { Parsed } from "../parse/parsed.js";
import { repeatedMark } from "../targets/exemptions.js";
import { findCallbackRunners } from "./callbacks.js";
import type { Editor } from "./editor.js";
import { declaresRequire, findModuleSystem, type FileFacts } from "./module-syntax.js";
import { findTop } from "./prologue.js";
import { GLOBAL_HELPER, Trait } from "./protocol.js";

/** The stand-in would count against the user's test coverage. */
const NOT_COVERED = "/*istanbul ignore next*/";

/** UMD asks this, and must still run where a bundler takes it for an ES module. */
const ADAPTS = /\btypeof[\s(]+(module|exports|require)\b/;

/** One file's way to the helper. It looks at the file only when a function needs it to. */
export class Helper {
  readonly #editor: Editor;
  readonly #parsed: Parsed;
  readonly #settings: Settings;
  readonly #file: FileFacts;
  readonly #wrapped: Node[];
  readonly #wrappedStarts: number[];
  #runners?: Set<FunctionNode>;
  #system?: ReturnType<typeof findModuleSystem>;

  constructor(
    editor: Editor,
    parsed: Parsed,
    settings: Settings,
    file: FileFacts,
    wrapped: Node[],
  ) {
    this.#editor = editor;
    this.#parsed = parsed;
    this.#settings = settings;
    this.#file = file;
    this.#wrapped = outermost(wrapped);
    this.#wrappedStarts = this.#wrapped.map(({ start }) => start);
  }

  /**
   * The statements that give `node` its scope. A function that was serialised, or hoisted above the
   * imports, finds no helper. It gets a stand-in with `methods`, and runs as it was written. That has
   * no function which a later compiler would name with a helper of its own.
   */
  openScope(node: FunctionNode, methods: Iterable<string>): string {
    const { scope } = this.#editor;
    const standIn = `${scope}={};${Array.from(methods, (name) => `${scope}.${name}=`).join("")}v=>v`;
    const traits = this.#traitsOf(node);

    if (this.#imports(traits)) {
      const call = `${this.#editor.helper}(${traits === Trait.Wrapped ? "" : `0,${traits}`})`;
      // A mock gives no scope, which the idle `resume` finds out.
      return `let ${scope};${NOT_COVERED}try{(${scope}=${call}).resume()}catch{${standIn}}`;
    }
    const found = `typeof ${scope}=="function"`;
    const open = `if(${found})${scope}=${scope}(${traits || ""});else{${standIn}}`;
    return `${this.#readGlobal(scope)}${NOT_COVERED}${open}`;
  }

  /** Adds the import, if a function has come to need it. */
  declare(): void {
    if (this.#system === undefined || this.#system === "unknown") return;
    const { code, helper } = this.#editor;
    const { helperModule, helperName, doubtsHelper } = this.#settings;
    const local = doubtsHelper ? `${helper}_` : helper;
    const from = JSON.stringify(helperModule);
    // `var`, because scripts that share a global scope may each declare it.
    const imported =
      this.#system === "commonjs"
        ? `var ${local}=${this.#require()}(${from}).${helperName};`
        : `import{${helperName} as ${local}}from${from};`;

    const { offset, separator, afterDirectives } = findTop(code);
    const checked = doubtsHelper ? checkedHelper(helper, local) : "";
    const mark = repeatedMark(this.#parsed, { start: afterDirectives, end: offset });
    this.#editor.insert(offset, separator + imported + checked + mark);
  }

  #require(): string {
    const guard = ADAPTS.test(this.#editor.code) ? 'typeof require=="function"&&' : "";
    // A declared function is hoisted above the import.
    return guard + (declaresRequire(this.#parsed) ? "module.require" : "require");
  }

  #traitsOf(node: FunctionNode): number {
    const { all, buildsLibrary } = this.#settings;
    const isOfLibrary = buildsLibrary || (!all && this.#runsCallback(node));
    const root = this.#wrapped[countBelow(this.#wrappedStarts, node.start + 1) - 1];
    return (
      (root && contains(root, node) ? Trait.Wrapped : 0) |
      (node.generator ? Trait.Generator : 0) |
      (isOfLibrary ? Trait.OfLibrary : 0)
    );
  }

  #runsCallback(node: FunctionNode): boolean {
    this.#runners ??= findCallbackRunners(this.#editor.code, this.#parsed.program);
    return this.#runners.has(node);
  }

  #imports(traits: number): boolean {
    const { importers } = this.#settings;
    const isWrapped = (traits & Trait.Wrapped) !== 0;
    if (importers === "none" || (importers === "wrapped" && !isWrapped)) return false;
    this.#system ??= findModuleSystem(this.#editor.code, this.#parsed, this.#settings, this.#file);
    return this.#system !== "unknown";
  }

  /** A bare name would fail in a `jest.mock` factory, so it is only for where the other is taken. */
  #readGlobal(scope: string): string {
    return this.#editor.shadowsGlobalThis
      ? `${NOT_COVERED}let ${scope}=typeof ${GLOBAL_HELPER}=="function"&&${GLOBAL_HELPER};`
      : `${NOT_COVERED}let ${scope}=globalThis.${GLOBAL_HELPER};`;
  }
}

/**
 * Rewritten functions run without a helper, so a wrong one would lose context in silence. This
 * stands in front of it and warns once. An import that is not ready yet is not a wrong one.
 */
function checkedHelper(helper: string, imported: string): string {
  const warning = JSON.stringify(
    "[keepctx] helperModule and helperName do not lead to keepctx's executeAsync, so context is lost at each await. Correct them, or leave them out.",
  );
  const warnOnce = `if(e.name!="ReferenceError"&&!${helper}.warned)${helper}.warned=1,console.warn(${warning})`;
  return `function ${helper}(a,b){try{var s=${imported}(a,b);return s.resume(),s}catch(e){${warnOnce}}}`;
}
