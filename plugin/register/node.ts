import Module, { type LoadFnOutput } from "node:module";
import { isOlder } from "../packages.js";
import type { Config } from "./config.js";
import { formatOf } from "./format.js";
import { rewriteLoaded } from "./load.js";
import type { Rewriter } from "./rewriter.js";
import { warnOfUnhookedImports } from "./unhooked.js";

type Load = (url: string, context: object) => LoadFnOutput;

/** What the types of Node 20 leave out. */
interface Loader {
  registerHooks(hooks: { load(url: string, context: object, next: Load): LoadFnOutput }): void;
  prototype: { _compile(code: string, file: string, ...rest: unknown[]): unknown };
}

/** Before these, `registerHooks` is missing, or breaks CommonJS beside asynchronous hooks. */
const FIRST_SOUND: Record<string, string> = { 22: "22.22.3", 24: "24.11.1", 25: "25.1.0" };

const hasSyncHooks = (version: string) => !isOlder(version, FIRST_SOUND[parseInt(version)] ?? "26");

/** A later hook may read a file for itself, as tsx does with `.cts`. So ours follows each one. */
function registerAsyncHooks(data: Config) {
  const { register } = Module;
  const registerOurs = () => register("./register-hooks.js", import.meta.url, { data });
  registerOurs();
  Module.register = (...args: unknown[]) => {
    Reflect.apply(register, Module, args);
    registerOurs();
  };
  Module.syncBuiltinESMExports();
}

export function hookNode(config: Config, rewriter: Rewriter): void {
  const loader = Module as unknown as Loader;
  const isSync = hasSyncHooks(process.versions.node);
  if (isSync) {
    loader.registerHooks({
      load: (url, context, next) => rewriteLoaded(url, next(url, context), rewriter),
    });
  } else {
    registerAsyncHooks(config);
  }

  // `require` passes no asynchronous hook, and a compiler such as tsx reads its files past any hook.
  const { _compile: compile } = loader.prototype;
  loader.prototype._compile = function (code, file, ...rest) {
    const format = formatOf(rest[0]);
    if (!isSync) warnOfUnhookedImports(code, file, format, rewriter);
    return compile.call(this, rewriter.rewrite(code, file, format) ?? code, file, ...rest);
  };
}
