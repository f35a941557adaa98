// webpack and Rspack. Neither is a dependency, so the little that is used of them is typed here.
import { directoryOf } from "../files.js";
import { entryFile, isStranded, NAME, nameFrom, specifierFrom } from "../runtime.js";
import { PLUGIN_NAME, type Adapter } from "./adapter.js";

interface Hook<Argument> {
  tap(name: string, listener: (argument: Argument) => void): void;
}

interface Compiler {
  context: string;
  options: { resolve: { fallback?: object } };
  hooks: {
    normalModuleFactory: Hook<{ hooks: { beforeResolve: Hook<Request> } }>;
  };
}

interface Request {
  request: string;
  context: string;
}

/** An asset is any file at all, and its text must stay as it is. */
export const isAsset = (loader: { _module?: { type?: string } } | undefined): boolean =>
  !(loader?._module?.type ?? "javascript").startsWith("javascript");

export function webpackAdapter(): Adapter {
  let root = process.cwd();

  function apply(compiler: Compiler) {
    root = compiler.context;
    addFallback(compiler.options.resolve);
    compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, ({ hooks }) => {
      hooks.beforeResolve.tap(PLUGIN_NAME, (data) => {
        const name = isStranded(data.request, data.context, root) && nameFrom(root);
        if (name) Object.assign(data, { request: name, context: root });
      });
    });
  }

  return {
    hooks: { webpack: apply, rspack: apply },
    runtimeFor: (id) => specifierFrom(directoryOf(id, root), root),
    skips(_, context) {
      const native = context.getNativeBuildContext?.();
      return native !== undefined && "loaderContext" in native && isAsset(native.loaderContext);
    },
  };
}

/** For a project that has the plugin from a framework, and cannot import keepctx itself. */
function addFallback(resolve: Compiler["options"]["resolve"]) {
  const alias = entryFile("index");
  resolve.fallback = Array.isArray(resolve.fallback)
    ? [...resolve.fallback, { name: NAME, alias, onlyModule: true }]
    : { [`${NAME}$`]: alias, ...resolve.fallback };
}
