// A library's own plugins: keepctx's, with other defaults and under the library's name.
import { createRequire } from "node:module";
import { refuseOption, refuseUnknownOptions } from "../transform/internal.js";
import { showToCaches } from "./babel/cache-key.js";
import type { keepctxBabel } from "./babel/index.js";
import { refuseBuild } from "./bundlers/refusal.js";
import type eslintPlugin from "./eslint/index.js";
import type keepctxLoader from "./loader.js";
import { adaptRule } from "./library-lint.js";
import { createMembers, type BundlerPlugins } from "./members.js";
import { checkOptions, PLUGIN_CHECKS, type PluginOptions } from "./options.js";
import { LIBRARY, speakAs } from "./voice.js";

type Patterns = string | RegExp | readonly (string | RegExp)[];

/**
 * What a library gives `createPlugins`, and its users each plugin. Theirs win, but `wrappers`,
 * `objectDefinitions` and `exclude` add to the library's.
 */
export interface LibraryOptions {
  /** Rewrite only the async functions that are given to these, in place of all. */
  wrappers?: readonly string[];
  /** The same for wrappers that take an object, with the keys to rewrite in it. */
  objectDefinitions?: Readonly<Record<string, readonly string[]>>;
  /** Rewrite every async function, though there are `wrappers`. */
  asyncFunctions?: "all";
  /** Only these files are rewritten. The default is every file outside `node_modules`. */
  include?: Patterns;
  /** These files are not rewritten, even if they are included. */
  exclude?: Patterns;
  /** In browser builds, also carry context into timers, `.then` and other callbacks. */
  polyfill?: boolean;
  /**
   * Whether to give the bundler source maps.
   * @default true
   */
  sourcemap?: boolean;
}

/** The options of a library's lint config. */
export interface LibraryLintOptions extends LibraryOptions {
  /** The functions that read a context: names, or patterns such as `"/^use[A-Z]/"`. */
  composables?: readonly string[];
  /** Those of them that are not reported. */
  allow?: readonly string[];
}

/** What `createPlugins` gives. Every member works detached. */
export interface LibraryPlugins extends BundlerPlugins<LibraryOptions> {
  /** A Babel plugin, for Jest and Metro. List it without calling it. It ignores `polyfill`. */
  babel(api: object, options?: LibraryOptions): { name: string; visitor: object };
  /** A loader for Turbopack, to export as a module's default. It ignores `polyfill`. */
  loader(code: string, inputMap?: unknown): void;
  /** Gives an entry for ESLint's flat config. */
  eslint(options?: LibraryLintOptions): {
    name: string;
    plugins: Record<string, object>;
    rules: Record<string, ["error", object]>;
  };
}

const OPTIONS = [
  "wrappers",
  "objectDefinitions",
  "asyncFunctions",
  "include",
  "exclude",
  "polyfill",
  "sourcemap",
];

const LINT_OPTIONS = [...OPTIONS, "composables", "allow"];

const RULE = "no-use-after-await";

/** A bundler's build should not wait for the other tools to load. */
const load = (tool: string) => createRequire(import.meta.url)(`./${tool}.cjs`);

/**
 * Makes the plugins that a library hands to its users, who then need not know of keepctx. They
 * rewrite every async function in the app's own files, and add no import.
 *
 * @param name The library's package name, for messages.
 * @example
 * export const { vite, webpack, babel, eslint } = createPlugins("example-jobs");
 */
export function createPlugins(name: string, options: LibraryOptions = {}): LibraryPlugins {
  if (typeof name !== "string" || !/^\S+$/.test(name)) {
    refuseOption(
      "The name",
      'the library\'s package name, as in createPlugins("my-library")',
      name,
    );
  }
  const voice = { [LIBRARY]: name };
  const defaults = speakAs(voice, () => checked(options));
  const resolve = (given: LibraryOptions = {}): PluginOptions =>
    speakAs(voice, () => ({ ...merge(defaults, checked(given)), ...voice }));

  function resolveWithoutPolyfill(given?: LibraryOptions): PluginOptions {
    const resolved = resolve(given);
    delete resolved.polyfill;
    return resolved;
  }

  function babel(api: object, given?: LibraryOptions) {
    if (!api || !("types" in api)) {
      speakAs(voice, () =>
        refuseBuild(
          `${name}'s babel is for Babel to call`,
          "List babel, or [babel, options], among the plugins",
        ),
      );
    }
    const create: typeof keepctxBabel = load("babel").keepctxBabel;
    return create(api, resolveWithoutPolyfill(given));
  }

  function loader(this: ThisParameterType<typeof keepctxLoader>, code: string, inputMap?: unknown) {
    const run: typeof keepctxLoader = load("loader").default;
    const resolved = resolveWithoutPolyfill(this.getOptions() as LibraryOptions);
    run.call(Object.create(this, { getOptions: { value: () => resolved } }), code, inputMap);
  }

  function resolveForLint(given: LibraryOptions): PluginOptions {
    speakAs(voice, () => refuseUnknownOptions(given, LINT_OPTIONS));
    return resolve(given);
  }

  /** ESLint refuses two objects under one plugin's name. */
  let lintPlugin: object | undefined;

  function eslint(given: LibraryLintOptions = {}): ReturnType<LibraryPlugins["eslint"]> {
    const { rules }: typeof eslintPlugin = load("eslint");
    lintPlugin ??= { meta: { name }, rules: { [RULE]: adaptRule(rules[RULE], resolveForLint) } };
    return {
      name,
      plugins: { [name]: lintPlugin },
      rules: { [`${name}/${RULE}`]: ["error", given] },
    };
  }

  const members = createMembers<LibraryOptions>(resolve, voice);
  return Object.assign(members, { babel: showToCaches(babel, resolve()), loader, eslint });
}

function checked(options: LibraryOptions): PluginOptions {
  if (typeof options === "object" && options && !Array.isArray(options)) {
    refuseUnknownOptions(options, OPTIONS);
  }
  checkOptions(options as PluginOptions, PLUGIN_CHECKS);
  const { asyncFunctions = "all" } = options;
  if (asyncFunctions !== "all") {
    refuseOption("asyncFunctions", '"all", or left out', asyncFunctions);
  }
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function merge(defaults: PluginOptions, given: PluginOptions): PluginOptions {
  // Whether to rewrite less is the library's choice. A user's own wrapper must not narrow it.
  const rewritesAll = !defaults.wrappers && !defaults.objectDefinitions;
  const exclude = [defaults.exclude ?? [], given.exclude ?? []].flat();
  const objectDefinitions = { ...defaults.objectDefinitions };
  for (const [wrapper, keys] of Object.entries(given.objectDefinitions ?? {})) {
    const known = Object.hasOwn(objectDefinitions, wrapper) ? objectDefinitions[wrapper]! : [];
    objectDefinitions[wrapper] = [...known, ...keys];
  }
  return {
    ...(rewritesAll && { asyncFunctions: "all" }),
    ...defaults,
    ...given,
    ...(exclude.length > 0 && { exclude }),
    wrappers: [...(defaults.wrappers ?? []), ...(given.wrappers ?? [])],
    objectDefinitions,
  };
}
