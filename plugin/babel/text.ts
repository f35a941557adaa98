// Between Babel's tree and the text that the transform works on. The tree is printed, because the
// file's source may be missing, out of date, or in a syntax that only Hermes's parser reads.
import { EXEMPTION_MARK, transformError, type Parsed } from "../../transform/internal.js";
import { childrenOf, type Babel, type Comment, type File, type Node, type Tree } from "./api.js";

const NO_CONFIG = { configFile: false, babelrc: false, browserslistConfigFile: false };

export function print(babel: Babel, { ast, opts }: File): string {
  for (const comment of ast.comments ?? []) {
    if (isMark(comment.value)) attach(babel, comment, ast.program);
  }
  let needsPragma = false;
  const visitor = {
    TypeParameterInstantiation({ key }: { key: unknown }) {
      needsPragma ||= key === "typeArguments";
    },
  };
  const { code } = babel.transformFromAstSync(ast as never, "", {
    ...NO_CONFIG,
    inputSourceMap: false,
    plugins: [mendFlow, { visitor }],
    generatorOpts: {
      ...opts.generatorOpts,
      shouldPrintComment: isMark,
      retainLines: true,
      compact: false,
      minified: false,
      sourceMaps: false,
    },
  }) as { code: string };
  // With this pragma `f<T>(x)` is a call, and without it two comparisons.
  return needsPragma ? code.replace(/^(#!.*\n)?/, "$&/*@flow*/") : code;
}

/** Hermes's parser gives some Flow that Babel cannot print and read again. This edits a copy. */
const mendFlow = () => ({
  visitor: {
    // catch (error: unknown)
    CatchClause({ node }: { node: { param?: Node | null } }) {
      delete node.param?.typeAnnotation;
    },
    // type A = { get b(): C }
    ObjectTypeProperty({ node }: { node: Node }) {
      if (node.kind === "get" || node.kind === "set") node.method = true;
    },
  },
});

const isMark = (comment: string) => comment.includes(EXEMPTION_MARK);

/** Hermes's parser lists comments apart, and Babel prints only those that are on a node. */
function attach(babel: Babel, comment: Comment, parent: Node): void {
  const [next] = childrenOf(babel, parent)
    .filter(({ end }) => end > comment.end)
    .sort((a, b) => a.start - b.start);
  if (!next) return;
  if (next.start < comment.start) attach(babel, comment, next);
  else next.leadingComments ??= [comment];
}

/** With Babel's own parser, and the syntax that the config turns on. */
export function parse(babel: Babel, { ast, opts }: File, code: string, options = {}): Tree {
  const parserOpts = {
    ...opts.parserOpts,
    sourceType: ast.program.sourceType,
    // Another parser may have let pass what this one would not.
    errorRecovery: true,
    attachComment: false,
    tokens: false,
    ...options,
  };
  try {
    return babel.parseSync(code, { ...NO_CONFIG, highlightCode: false, parserOpts }) as Tree;
  } catch (error) {
    throw transformError(
      "KEEPCTX_SYNTAX",
      "Babel's own parser cannot read this file's tree once it is printed. " +
        `Add the syntax plugin that it needs, or exclude the file.\n${(error as Error).message}`,
    );
  }
}

/** Gives the tree that acorn would, for Flow and Babel's proposals too. */
export function parseAsEstree(babel: Babel, file: File, code: string): Parsed {
  const { program, comments } = parse(babel, file, code, {
    plugins: [["estree", { classFeatures: true }], ...file.opts.parserOpts.plugins],
    createParenthesizedExpressions: true,
  });
  return { program, comments, isModule: program.sourceType === "module" } as unknown as Parsed;
}
