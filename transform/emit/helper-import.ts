import type { Program } from "acorn";
import { isDirective, mentions, skipTrivia, walk, type Node } from "../parse/ast.js";
import type { Editor } from "./editor.js";
import { HEADER, PRAGMA } from "./prologue.js";
import type { Settings } from "../options.js";
import { offsetsOf } from "../parse/offsets.js";
import type { Parsed } from "../parse/parsed.js";
import { repeatedMark } from "../targets/exemptions.js";

/** What may make a file a module, or take the name `require`. */
const DECISIVE = /\bimport\b(?!\()|\bexport\b|\bfunction\b[^(]{0,200}\brequire\b/;

/** UMD asks this, and must still run where a bundler takes it for an ES module. */
const ADAPTS = /\btypeof[\s(]+(module|exports|require)\b/;

export function importHelper(
  editor: Editor,
  parsed: Parsed,
  settings: Settings,
  filename = "",
  commonJs = false,
): void {
  const { code, helper } = editor;
  const { helperModule, helperName, doubtsHelper } = settings;
  const local = doubtsHelper ? `${helper}_` : helper;
  const from = JSON.stringify(helperModule);
  const { body } = parsed.program;
  // A declared function is hoisted above the import.
  const require = body.some(declaresRequire) ? "module.require" : "require";
  const guard = ADAPTS.test(code) ? 'typeof require=="function"&&' : "";
  // `var`, because scripts that share a global scope may each declare it.
  const imported = isCommonJs(code, parsed, filename, commonJs)
    ? `var ${local}=${guard}${require}(${from}).${helperName};`
    : `import{${helperName} as ${local}}from${from};`;
  const statement = imported + (doubtsHelper ? checkedHelper(helper, local) : "");

  const directive = body.findLast(isDirective);
  const start = HEADER.exec(code)![0].length;
  const firstToken = skipTrivia(code, start);
  if (directive) editor.insertAfter(directive, statement);
  // `-->` is a comment only at the start of a line.
  else if (code.startsWith("-->", firstToken)) editor.insert(body[0]!.start, statement);
  else if (!PRAGMA.test(code.slice(start, firstToken))) editor.insert(start, statement);
  else editor.insert(firstToken, statement + repeatedMark(parsed, firstToken));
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
  return `function ${helper}(){try{var s=${imported}();return s.resume(),s}catch(e){${warnOnce}}}`;
}

/** Syntax outranks the name: a bundler may have turned a `.cjs` file into a module already. */
function isCommonJs(
  code: string,
  { program, isModule, demand }: Parsed,
  filename: string,
  presumed: boolean,
) {
  if (isModule && program.body.some(isModuleStatement)) return false;
  for (const start of offsetsOf(DECISIVE, code)) demand?.({ start, end: start + 1 });
  if (!isModule) return true;
  if (holds(code, program, /\bimport\b/, isImportMeta)) return false;
  const hasSigns = () =>
    presumed ||
    /\.c[jt]s($|\?)/.test(filename) ||
    holds(code, program, /\b(require|exports)\b|\bexport\s*=/, isCommonJsSyntax);
  if (!/\.m[jt]s($|\?)/.test(filename) && hasSigns()) return true;
  // Any part may hold a sign, or be valid only in a script.
  demand?.();
  return false;
}

function holds(code: string, program: Program, hint: RegExp, test: (node: Node) => boolean) {
  const hasHint = mentions(code, hint);
  let found = false;
  walk(program, { enter: (node) => !found && hasHint(node) && !(found = test(node)) });
  return found;
}

const declaresRequire = (node: Node) =>
  node.type === "FunctionDeclaration" && node.id?.name === "require";

const isModuleStatement = (node: Node) => /^(Import|Export)/.test(node.type);

const isImportMeta = (node: Node) => node.type === "MetaProperty" && node.meta.name === "import";

function isCommonJsSyntax(node: Node): boolean {
  const is = (part: Node, name: string) => part.type === "Identifier" && part.name === name;
  if (node.type === "CallExpression") return is(node.callee, "require");
  if (node.type === "MemberExpression")
    return is(node.object, "module") || is(node.object, "exports");
  return /^TS(ExportAssignment|ExternalModuleReference)$/.test(node.type);
}
