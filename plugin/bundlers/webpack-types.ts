// Neither webpack nor Rspack is a dependency, so the little that is used of them is typed here.

interface Hook<Argument> {
  tap(name: string, listener: (argument: Argument) => void): void;
}

interface Platform {
  web?: boolean | null;
  node?: boolean | null;
}

interface HasCache {
  cache?: boolean | { type?: string; version?: string };
}

interface Compilation {
  entries: Map<string, { dependencies: { type: string }[] }>;
  addEntry(
    context: string,
    dependency: object,
    options: object,
    done: (error: unknown) => void,
  ): void;
}

/** A config's entries, once the bundler has put them in one shape. */
export type Entries = Record<string, { import?: string[] }>;

/** The compiler, as a plugin's `apply` gets it. */
export interface WebpackCompiler {
  context: string;
  platform?: Platform;
  options: HasCache & {
    target?: unknown;
    entry: Entries | (() => Promise<Entries>);
    module: { rules: unknown[] };
    resolve: { fallback?: object };
    externalsPresets?: Platform;
    experiments?: HasCache;
  };
  /** From webpack 5.1 on. */
  webpack?: {
    EntryPlugin: {
      new (...args: [string, string, object]): { apply(to: WebpackCompiler): void };
      createDependency(request: string, options: object): object;
    };
  };
  hooks: {
    afterEnvironment: Hook<void>;
    thisCompilation: Hook<{ warnings: Error[] }>;
    finishMake: {
      tapPromise(name: string, listener: (compilation: Compilation) => Promise<void>): void;
    };
    normalModuleFactory: Hook<{
      hooks: { beforeResolve: Hook<{ request: string; context: string }> };
    }>;
  };
}

/** One of a module's loaders. */
export interface Loader {
  path: string;
  options?: { transpileOnly?: boolean; happyPackMode?: boolean };
}

/** A loader's `this`. Turbopack has it too, without the compiler. */
export interface LoaderContext<Options = unknown> {
  resourcePath: string;
  resourceQuery?: string;
  rootContext?: string;
  sourceMap?: boolean;
  target?: string;
  /** They run from last to first. */
  loaders?: Loader[];
  loaderIndex?: number;
  query: Options;
  _compiler?: object;
  _module?: { type?: string };
  getOptions(): Options;
  addDependency(file: string): void;
  emitWarning(warning: Error): void;
  callback(error: null, code: string | Buffer, map?: unknown, meta?: unknown): void;
}
