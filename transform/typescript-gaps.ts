import { tokTypes, type Parser } from "acorn";

/** The part of the TypeScript parser that is called or replaced here. */
interface TypeScriptParser {
  type: unknown;
  inType: boolean;
  isAmbientContext: boolean;
  next(): void;
  parseExprAtom(...args: unknown[]): unknown;
  raise(position: number, message: string): void;
  raiseRecoverable(position: number, message: string): void;
  tsParseConstModifier: unknown;
  tsParseImportType(): unknown;
  tsParseTypeParameters(parseModifiers?: unknown): unknown;
}

/** Complaints that are for a type checker to make. Compilers build such code. */
const NOT_ABOUT_SYNTAX =
  /initializer in an ambient context|cannot have an 'override' modifier|pattern parameter cannot be optional/;

const RESERVED_NAME = /is reserved$|^Binding \w+ in strict mode/;

/** Makes the TypeScript parser accept valid code that it would refuse. */
export function closeTypeScriptGaps(Base: typeof Parser): typeof Parser {
  return class extends (Base as unknown as new () => TypeScriptParser) {
    startsImportType = false;

    /** An export may name a type, or a member of the namespace that it stands in. */
    checkLocalExport() {}

    override raise(position: number, message: string) {
      if (!NOT_ABOUT_SYNTAX.test(message)) super.raise(position, message);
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
