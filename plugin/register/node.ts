import { readFileSync } from "node:fs";
import Module, { type LoadFnOutput } from "node:module";
import { isMainThread, parentPort } from "node:worker_threads";
import { isOlder } from "../packages.js";
import type { Config } from "./config.js";
import { startLoad } from "./load.js";
import { refuseRuntime } from "./refusal.js";
import type { Rewrite } from "./rewriter.js";
import { warnOfUnhookedImports } from "./unhooked.js";
import type { Warn } from "./warn.js";

type Load = (url: string, context: object) => LoadFnOutput;

interface Hooks {
  load(url: string, context: object, next: Load): LoadFnOutput;
}

interface Registration {
  deregister(): void;
}

interface CommonJsModule {
  id: string;
  _compile(code: string, file: string, format?: string, ...rest: unknown[]): unknown;
}

/** What the types of Node 20 leave out. */
const loader = Module as unknown as {
  registerHooks(hooks: Hooks): Registration;
  prototype: CommonJsModule;
  _extensions: Record<string, (module: CommonJsModule, file: string) => unknown>;
};

/** Before these, `registerHooks` is missing, or breaks CommonJS beside asynchronous hooks. */
const FIRST_SOUND: Record<string, string> = { 22: "22.22.3", 24: "24.11.1", 25: "25.1.0" };

export const hasSyncHooks = (version: string) =>
  !isOlder(version, FIRST_SOUND[parseInt(version)] ?? "26");

/** The thread of `module.register`. `isInternalThread` would tell, from Node 22.14 on. */
export const isHooksThread = (): boolean => !isMainThread && !parentPort;

export function hookNode(config: Config, rewrite: Rewrite, warn: Warn): void {
  const isSync = hasSyncHooks(process.versions.node);
  if (isSync) registerSyncHook(rewrite);
  else registerAsyncHook(config);

  // `require` passes no asynchronous hook, and a compiler such as tsx reads its files past any hook.
  const { _compile: compile } = loader.prototype;
  loader.prototype._compile = function (code, file, ...rest) {
    // Node imports a main file that is an ES module, and that does pass the hook.
    const isRequired = this.id !== ".";
    if (!isSync && isRequired && rest[0] !== "commonjs") {
      warnOfUnhookedImports(code, file, rewrite, warn);
    }
    return compile.call(this, rewrite(code, file) ?? code, file, ...rest);
  };
  compileRequiredModules();
}

/** Ours comes both first and last: see load.ts. */
function registerSyncHook(rewrite: Rewrite): void {
  const { registerHooks } = loader;
  const ours: Hooks = {
    load(url, context, next) {
      const finish = startLoad(url, rewrite);
      return finish(next(url, context));
    },
  };
  registerHooks(ours);
  let last: Registration | undefined;
  loader.registerHooks = (hooks) => {
    const registration = registerHooks(hooks);
    last?.deregister();
    last = registerHooks(ours);
    return registration;
  };
  Module.syncBuiltinESMExports();
}

/** Ours comes first, and after each later one: see load.ts. */
function registerAsyncHook(data: Config): void {
  if (process.permission?.has("worker") === false) {
    refuseRuntime(
      `Node ${process.versions.node} runs module hooks on a thread, which its permissions forbid`,
      "Add --allow-worker, or use the latest Node 22 or 24",
    );
  }
  const { register } = Module;
  const registerOurs = () => register("./register-hooks.js", import.meta.url, { data });
  registerOurs();
  Module.register = (...args: unknown[]) => {
    Reflect.apply(register, Module, args);
    registerOurs();
  };
  Module.syncBuiltinESMExports();
}

/** Node 22.12 loads a required `.mjs` or `.mts` file past `_compile`. This does as later ones do. */
function compileRequiredModules(): void {
  for (const [extension, handler] of Object.entries(loader._extensions)) {
    if (handler.name !== "loadESMFromCJS") continue;
    loader._extensions[extension] = (module, file) =>
      module._compile(readFileSync(file, "utf8"), file, "module");
  }
}
