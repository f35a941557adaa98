// The transform guesses a file's module system from its text, which is all that a bundler needs.
// At run time a wrong guess is a crash, so the runtime's own answer is imposed here.
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { entryFile, plainSpecifier } from "../runtime.js";

export type Format = "module" | "commonjs";

/** Node adds `-typescript` to a format when it will strip the types. */
export const formatOf = (name: unknown) =>
  /^(module|commonjs)(?=-typescript$|$)/.exec(String(name))?.[0] as Format | undefined;

const MODULE_SYNTAX =
  /^\s*(import\b\s*(?!type\b|\w+\s*=)[\w$*{"']|export\b\s*(?!type\b|interface\b|declare\b)[\w*{])|\bimport\.meta\b/m;

/** For a file that the runtime will run as CommonJS unless its syntax rules that out. */
export function detectFormat(code: string, file: string): Format {
  try {
    compileFunction(code.replace(/^#!/, "//"), ["exports", "require", "module"]);
    return "commonjs";
  } catch {
    // V8 cannot judge TypeScript or JSX.
    return /\.[cm]?js$/.test(file) || MODULE_SYNTAX.test(code) ? "module" : "commonjs";
  }
}

/** Gives a module the syntax that leaves no doubt. It moves nothing. */
export const markFormat = (code: string, format: Format): string =>
  format === "module" ? `${code}\nexport{}` : code;

/** Either form, so that the first match is the statement and not some text further down. */
const HELPER_IMPORT =
  /var __keepctx\w*=|import\{([^\s{}]+) as (__keepctx\w*)\}from("(?:[^"\\]|\\.)*");/;

/** CommonJS can look like a module, as with `import type`. Both forms have the same length. */
export const requireHelper = (code: string): string =>
  code.replace(HELPER_IMPORT, (statement, name, local, from) =>
    name ? `var ${local} =require(${from}).${name};` : statement,
  );

/** A file that cannot find the package by name gets a URL to import, or a path to require. */
export function helperFrom(dir: string, format: Format): string {
  const specifier = plainSpecifier(dir);
  if (!specifier.endsWith(".js")) return specifier;
  const file = entryFile("index");
  return format === "module" ? pathToFileURL(file).href : file.replace(/js$/, "cjs");
}
