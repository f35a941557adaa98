// What a file's own syntax allows at its top level.
import type { Settings } from "../options.js";
import { boundNames, isFunction, mentions, unwrap, walk, type Node } from "../parse/ast.js";
import { offsetsOf } from "../parse/offsets.js";
import { extensionOf, type Parsed } from "../parse/parsed.js";

export interface FileFacts {
  filename?: string;
  commonJs?: boolean;
}

/** What may make a file a module, or take the name `require`. */
const DECISIVE = /\bimport\b(?!\()|\bexport\b|\bfunction\b[^(]{0,200}\brequire\b/;

/** How a file can import the helper. An import would break a classic script, hence `unknown`. */
export function findModuleSystem(
  code: string,
  parsed: Parsed,
  { importers, helperModule, presumesModule }: Settings,
  { filename, commonJs }: FileFacts,
): "module" | "commonjs" | "unknown" {
  const { program, isModule } = parsed;
  // Syntax outranks the name: a bundler may have turned a `.cjs` file into a module already.
  if (isModule && program.body.some(isModuleStatement)) return "module";
  demandAll(code, parsed, DECISIVE);
  if (isModule && holds(code, parsed, /\bimport\b/, isImportMeta)) return "module";

  const extension = extensionOf(filename);
  if (isModule && extension?.startsWith("m")) return "module";
  if (commonJs) return "commonjs";
  if (importers === "wrapped") {
    demandAll(code, parsed, /\brequire\b/);
    // Beside a real unctx, nothing else need load the runtime.
    const requiresHelper = (node: Node) =>
      [helperModule, "unctx"].some((is) => is === requiredBy(node));
    return holds(code, parsed, /\brequire\b/, requiresHelper) ? "commonjs" : "unknown";
  }

  const isCommonJs =
    extension?.startsWith("c") ||
    holds(code, parsed, /\b(require|exports|module)\b|\bexport\s*=/, isCommonJsSyntax);
  if (isCommonJs) return "commonjs";
  // Any part may hold a sign, or be valid only in a script.
  parsed.demand?.();
  if (!presumesModule) return "unknown";
  return isModule ? "module" : "commonjs";
}

export const declaresRequire = ({ program }: Parsed): boolean =>
  program.body.some((node) => node.type === "FunctionDeclaration" && node.id?.name === "require");

/** Where `globalThis` may be being declared. Nearly every use is a member's owner or a `typeof`. */
const NAMES_GLOBAL_THIS =
  /(?<!["']|(typeof|[?=|&])\s{0,2})\bglobalThis\b(?!\.|\[|\?\.|\s*(&&|\|\||\?\?|[!=]=))/;

/** Whether any variable in the file has that name. */
export function declaresGlobalThis(code: string, parsed: Parsed): boolean {
  if (!NAMES_GLOBAL_THIS.test(code)) return false;
  demandAll(code, parsed, NAMES_GLOBAL_THIS);
  return holds(code, parsed, NAMES_GLOBAL_THIS, (node) =>
    patternsOf(node).flatMap(boundNames).includes("globalThis"),
  );
}

/** The patterns that a node declares. TypeScript's `declare` makes no variable. */
function patternsOf(node: Node): (Node | null | undefined)[] {
  if ("declare" in node && node.declare) return [];
  if (isFunction(node)) return [node.id, ...node.params];
  if (node.type === "VariableDeclaration") return [node];
  if (node.type === "CatchClause") return [node.param];
  if (node.type === "ClassDeclaration" || node.type === "ClassExpression") return [node.id];
  return node.type === "ImportDeclaration" ? node.specifiers.map(({ local }) => local) : [];
}

function demandAll(code: string, { demand }: Parsed, pattern: RegExp): void {
  if (demand) for (const start of offsetsOf(pattern, code)) demand({ start, end: start + 1 });
}

function holds(code: string, { program }: Parsed, hint: RegExp, test: (node: Node) => boolean) {
  const hasHint = mentions(code, hint);
  let found = false;
  walk(program, { enter: (node) => !found && hasHint(node) && !(found = test(node)) });
  return found;
}

/** Node strips an import or export of types, and what is left may be CommonJS. */
export function isModuleStatement(node: Node): boolean {
  const { importKind, exportKind } = node as { importKind?: string; exportKind?: string };
  return /^(Import|Export)/.test(node.type) && (importKind ?? exportKind) !== "type";
}

const isImportMeta = (node: Node) => node.type === "MetaProperty" && node.meta.name === "import";

const isName = (node: Node, ...names: string[]) =>
  node.type === "Identifier" && names.includes(node.name);

/** `a` for `require("a")`, also in TypeScript's `import x = require("a")`. */
function requiredBy(node: Node): unknown {
  const isCall = node.type === "CallExpression" && isName(node.callee, "require");
  const isImport = (node.type as string) === "TSExternalModuleReference";
  const source = isCall ? node.arguments[0] : isImport && (node as { expression: Node }).expression;
  return source && source.type === "Literal" ? source.value : undefined;
}

function isCommonJsSyntax(node: Node): boolean {
  if (node.type === "CallExpression") return isName(node.callee, "require");
  if (node.type === "MemberExpression") return isName(node.object, "module", "exports");
  if (node.type === "UnaryExpression" && node.operator === "typeof") {
    return isName(unwrap(node.argument), "module", "exports");
  }
  return /^TS(ExportAssignment|ExternalModuleReference)$/.test(node.type);
}
