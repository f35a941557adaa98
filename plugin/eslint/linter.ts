// The part of ESLint's interface that the rule uses. oxlint has it too.

export interface LinterNode {
  type: string;
  range: [number, number];
}

interface Position {
  line: number;
  column: number;
}

export interface SourceCode {
  text: string;
  ast: LinterNode;
  visitorKeys: Record<string, readonly string[] | undefined>;
  getAllComments(): (LinterNode & { value: string })[];
  getLocFromIndex(offset: number): Position;
}

export interface Edit {
  range: [number, number];
  text: string;
}

export interface RuleContext {
  /** The file on disk, also when a processor has given the text a name of its own. */
  physicalFilename: string;
  options: unknown[];
  sourceCode: SourceCode;
  report(problem: {
    loc: { start: Position; end: Position };
    messageId: string;
    data: Record<string, string>;
    suggest: { messageId: string; fix(): Edit[] }[];
  }): void;
}

export interface Rule {
  meta: {
    type: "problem";
    docs: { description: string };
    hasSuggestions: boolean;
    schema: object[];
    messages: Record<string, string>;
  };
  /** Takes `unknown`, so that the types of any linter, in any version, accept the plugin. */
  create(context: unknown): { Program?(): void };
}
