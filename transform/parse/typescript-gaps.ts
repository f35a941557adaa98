import { Parser, tokTypes, type TokenType } from "acorn";

/** The part of the TypeScript parser that is called or replaced here. */
interface TypeScriptParser {
  input: string;
  pos: number;
  start: number;
  lastTokStart: number;
  type: TokenType;
  inType: boolean;
  isAmbientContext: boolean;
  declareName(name: string, kind: number, position: number): void;
  finishToken(type: TokenType, value?: unknown): void;
  hasPrecedingLineBreak(): boolean;
  next(): void;
  parseDynamicImport(node: unknown): unknown;
  parseExprAtom(...args: unknown[]): unknown;
  parseImport(node: Import): unknown;
  parseMaybeImportAttributes(node: unknown): void;
  parseTypeOnlyImportExportSpecifier(node: Import, ...args: unknown[]): void;
  raise(position: number, message: string): void;
  raiseRecoverable(position: number, message: string): void;
  tsParseConstModifier: unknown;
  tsParseImportType(): unknown;
  tsParseTypeParameters(parseModifiers?: unknown): unknown;
}

interface Import {
  importKind?: string;
}

/** Complaints that are for a type checker to make. Compilers build such code. */
const NOT_ABOUT_SYNTAX =
  /[Ii]nitializer.* ambient context|cannot have an 'override' modifier|pattern parameter cannot be optional/;

/** Despite its words, this is only said of a loop's target: `for ((a as T) of b)`. */
const CAST_AS_TARGET = /^Unexpected type cast in parameter position/;

const RESERVED_NAME = /is reserved$|^Binding \w+ in strict mode/;

/** A token after which, on the same line, `type` or `module` can only be a name. */
const BEFORE_NAME = /^(async|function|class|break|continue|\*)[ \t]*$/;

/** Makes the TypeScript parser accept valid code that it would refuse. */
export function closeTypeScriptGaps(Base: typeof Parser): typeof Parser {
  return class extends (Base as unknown as new () => TypeScriptParser) {
    startsImportType = false;
    /** The declaration and the specifier that are being read. */
    openImports: Import[] = [];

    /** An export may name a type, or a member of the namespace that it stands in. */
    checkLocalExport() {}

    override raise(position: number, message: string) {
      if (NOT_ABOUT_SYNTAX.test(message) || CAST_AS_TARGET.test(message)) return;
      super.raise(position, message);
    }

    /** TypeScript's words have token types of their own, which acorn does not take for names. */
    override finishToken(type: TokenType, value?: unknown) {
      const isName = type !== tokTypes.name && type.label === "name" && this.mustBeName();
      super.finishToken(isName ? tokTypes.name : type, value);
    }

    /** `async type() {}`, `function assert() {}`, or a label. */
    mustBeName() {
      const { input, lastTokStart, start, pos } = this;
      return input[pos] === ":" || BEFORE_NAME.test(input.slice(lastTokStart, start));
    }

    /** What is erased leaves its name free for a variable. */
    override declareName(name: string, kind: number, position: number) {
      const isType = this.openImports.some(({ importKind }) => importKind === "type");
      if (!isType && !this.isAmbientContext) super.declareName(name, kind, position);
    }

    override parseImport(node: Import) {
      this.openImports.push(node);
      const declaration = super.parseImport(node);
      this.openImports.pop();
      return declaration;
    }

    override parseTypeOnlyImportExportSpecifier(node: Import, ...args: unknown[]) {
      this.openImports.push(node);
      super.parseTypeOnlyImportExportSpecifier(node, ...args);
      this.openImports.pop();
    }

    /** On the line after an import, `assert` starts a statement. */
    override parseMaybeImportAttributes(node: unknown) {
      if (this.type === tokTypes._with || !this.hasPrecedingLineBreak()) {
        super.parseMaybeImportAttributes(node);
      }
    }

    /** acorn's own takes a trailing comma. */
    override parseDynamicImport(node: unknown) {
      return (Parser.prototype as unknown as TypeScriptParser).parseDynamicImport.call(this, node);
    }

    /** `(package: Package) => void` and `declare var static` make no variable. */
    override raiseRecoverable(position: number, message: string) {
      const isErased = this.inType || this.isAmbientContext;
      if (!isErased || !RESERVED_NAME.test(message)) super.raiseRecoverable(position, message);
    }

    /** `<const T>` in a signature or a function type. */
    override tsParseTypeParameters(parseModifiers = this.tsParseConstModifier) {
      return super.tsParseTypeParameters(parseModifiers);
    }

    /** `import("a", { with: … })` as a type. The specifier is the first atom in it. */
    override tsParseImportType() {
      this.startsImportType = true;
      return super.tsParseImportType();
    }

    override parseExprAtom(...args: unknown[]) {
      const isSpecifier = this.startsImportType;
      this.startsImportType = false;
      const atom = super.parseExprAtom(...args);
      if (isSpecifier && this.type === tokTypes.comma) {
        this.next();
        super.parseExprAtom();
      }
      return atom;
    }
  } as unknown as typeof Parser;
}
