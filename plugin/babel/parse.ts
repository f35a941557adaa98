// Parses a sketch. The project's own syntax plugins and parser play no part.
import { transformError, type Parsed } from "../../transform/internal.js";
import { acorn } from "../module/acorn.js";
import type { Babel, File, Node, Tree } from "./api.js";

/** Gives the tree that the transform reads. */
export function parseForTransform(babel: Babel, file: File, code: string): Parsed {
  const isModule = file.ast.program.sourceType === "module";
  try {
    return { ...acorn.parse(code, isModule ? "sketch.mjs" : "sketch.cjs", true), isModule };
  } catch {
    // Babel's parser is slower, but reads on where acorn refuses, as at a name declared twice.
    const { program, comments } = parse(babel, file, code, {
      plugins: [...PLUGINS, ["estree", { classFeatures: true }]],
      createParenthesizedExpressions: true,
    });
    return { program, comments, isModule } as unknown as Parsed;
  }
}

/** Gives nodes that can go into Babel's tree. */
export const parseForBabel = (babel: Babel, file: File, code: string): Node =>
  parse(babel, file, code).program;

/** The proposals that a sketch can hold. `using` is one before Babel 7.28. */
const PLUGINS = ["destructuringPrivate", "doExpressions", "explicitResourceManagement"];

const NO_CONFIG = { configFile: false, babelrc: false, browserslistConfigFile: false };

function parse(babel: Babel, { ast, opts }: File, code: string, options?: object): Tree {
  const parserOpts = {
    sourceType: ast.program.sourceType,
    plugins: PLUGINS,
    errorRecovery: true,
    allowImportExportEverywhere: true,
    allowReturnOutsideFunction: true,
    allowUndeclaredExports: true,
    allowAwaitOutsideFunction: opts.parserOpts.allowAwaitOutsideFunction,
    allowYieldOutsideFunction: opts.parserOpts.allowYieldOutsideFunction,
    ...options,
  };
  try {
    return babel.parseSync(code, { ...NO_CONFIG, highlightCode: false, parserOpts }) as Tree;
  } catch (error) {
    const [reason] = (error as Error).message.split("\n");
    throw transformError(
      "KEEPCTX_SYNTAX",
      `Babel's tree of this file holds syntax that the plugin cannot read (${reason}). Exclude the file.`,
    );
  }
}
