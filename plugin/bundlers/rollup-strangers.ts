// A plugin whose name tells nothing reads a module as it was written. Only its answer shows that it
// lowers `async`. It is then asked again, with the rewritten module.
import { TraceMap, type EncodedSourceMap } from "@jridgewell/trace-mapping";
import type { SourceMap } from "magic-string";
import type { UnpluginOptions } from "unplugin";
import { ASYNC_FUNCTION, LOWERED, offsetsOf } from "../../transform/internal.js";
import { compose } from "../module/inline-map.js";
import type { Warning } from "../module/warning.js";
import { asFunction } from "./transform-plugin.js";

interface Result {
  code?: unknown;
  map?: string | Partial<EncodedSourceMap> | null;
}

type Answer = string | Result | null | undefined;

type Handler = (
  this: { warn(warning: Warning): void },
  code: string,
  id: string,
  ...rest: unknown[]
) => Answer | Promise<Answer>;

interface Plugin {
  name?: string;
  transform?: Handler | { handler: Handler };
}

const NEVER_LOWERS =
  /^(vite[:-]|vitest|builtin:|native:|unctx:|keepctx:|(alias|commonjs|json|replace|inject)$)/;

/** Gives a function that takes a config's list of plugins, and copies each one that may lower. */
export function watchStrangers(pass: UnpluginOptions): <Plugins>(plugins: Plugins) => Plugins {
  const rewrite = asFunction(pass);

  const watched = (handler: Handler): Handler =>
    function (code, id, ...rest) {
      const ask = (text: string) => handler.call(this, text, id, ...rest);
      if (!ASYNC_FUNCTION.test(code)) return ask(code);
      return Promise.resolve(ask(code)).then(async (answer) => {
        const ours = lowers(code, resultOf(answer)) && rewrite(code, id, (each) => this.warn(each));
        if (!ours) return answer;
        const theirs = resultOf(await ask(ours.code));
        return theirs.code ? { ...theirs, map: chain(theirs.map, ours.map) } : answer;
      });
    };

  function watch(entry: unknown): unknown {
    if (Array.isArray(entry)) return entry.map(watch);
    if (entry instanceof Promise) return entry.then(watch);
    if (!isStranger(entry)) return entry;
    const hook = entry.transform!;
    const transform =
      typeof hook === "function" ? watched(hook) : { ...hook, handler: watched(hook.handler) };
    return Object.assign(Object.create(Object.getPrototypeOf(entry)), entry, { transform });
  }
  return watch as never;
}

function isStranger(entry: unknown): entry is Plugin {
  const { name = "", transform } = (entry || {}) as Plugin;
  return Boolean(transform) && !NEVER_LOWERS.test(name);
}

const resultOf = (answer: Answer): Result =>
  typeof answer === "string" ? { code: answer } : (answer ?? {});

const countAsync = (code: string) => offsetsOf(ASYNC_FUNCTION, code).length;

const lowers = (source: string, { code }: Result) =>
  typeof code === "string" && LOWERED.test(code) && countAsync(code) < countAsync(source);

/** A map of `null` says that nothing has moved. */
function chain(theirs: Result["map"], ours: SourceMap | undefined): Result["map"] {
  if (!ours) return theirs;
  if (!theirs) return theirs === null ? (ours as EncodedSourceMap) : theirs;
  const map = typeof theirs === "string" ? JSON.parse(theirs) : theirs;
  return compose({ sources: [], ...map }, new TraceMap(ours as EncodedSourceMap));
}
