// Syntax that Babel parses, by the parser plugins that it needs. Each `AWAIT` must be rewritten.
const hack = ["pipelineOperator", { proposal: "hack", topicToken: "%" }];

export const SYNTAX = {
  "TypeScript's overloads": [
    ["typescript"],
    `abstract class A<T> implements B {
      constructor(a: 1); constructor(private a: unknown) {}
      async find(id: string): Promise<T>; async find(key: unknown) { return AWAIT }
      abstract make(): Promise<T>; declare size: number; [key: string]: unknown;
    }
    export async function f(): Promise<1>; export async function f(this: A<1>, a?: 1) { AWAIT }
    export default interface C { m(): Promise<void> }`,
  ],
  "TypeScript's declarations": [
    ["typescript"],
    `import type T from "t"; import x = require("x"); declare const globalThis: any;
    declare module "m"; declare global { var g: 1 }
    function n() {} namespace n.o { export const f = async () => { AWAIT } }
    export namespace p { export async function f() { type U = 1; enum E { A = AWAIT } interface I {} AWAIT } }`,
  ],
  "TypeScript's casts": [
    ["typescript"],
    `const f = async <T,>(a: T) => { (a as any).b = <T>(AWAIT)!; [a!] = [(AWAIT) satisfies T]; g<T>(AWAIT)
      ;(AWAIT) as T; for await (a! of b) AWAIT }; export = async () => AWAIT`,
  ],
  Flow: [
    ["flow", "flowComments"],
    `// @flow
    import typeof T from "t"; declare function d(): void; declare export var e: 1; opaque type O = 1;
    export class A<+T> { +a: T; static async m<U>(b?: U): Promise<U> { f<U>((AWAIT: any)); type V = 1 } }`,
  ],
  JSX: [
    ["jsx"],
    "async () => <a.b c={AWAIT} {...AWAIT} d='e'>f {AWAIT} {} <>{async () => AWAIT}</></a.b>",
  ],
  templates: [[], "async () => tag`a${AWAIT}b${`${1 + (AWAIT)}${AWAIT}`}`"],
  "optional chains": [[], "async () => { (AWAIT)?.a.b?.[AWAIT]?.(AWAIT); delete (a?.b).c }"],
  "private names": [
    [],
    "class A { #a = async () => #a in (AWAIT); static async *#b() { AWAIT } static { async () => AWAIT } }",
  ],
  "statements that start like others": [
    [],
    `async () => { ({ a = AWAIT } = b), c; (function () {})(AWAIT); (class extends (AWAIT) {}); ("a");
      new (AWAIT)(AWAIT); for (var i = ("a" in (AWAIT));;); [, , ...d] = [AWAIT, ,]; (a ?? b) || AWAIT }`,
  ],
  decorators: [
    ["decorators", "decoratorAutoAccessors"],
    "export @d(async () => AWAIT) class A {} async () => @(AWAIT) class { @d(AWAIT) accessor a = async () => AWAIT }",
  ],
  "legacy decorators": [
    ["decorators-legacy", "typescript"],
    "@d(async () => AWAIT) export class A { @d(async () => AWAIT) m(@d(async () => AWAIT) a = 1, @d(async () => AWAIT) b) {} }",
  ],
  "do expressions": [["doExpressions"], "async () => f(do { if (a) { AWAIT } else 1 })"],
  pipelines: [[hack], "async () => (AWAIT) |> f(%, AWAIT) |> %.a"],
  "throw expressions": [["throwExpressions"], "async () => a || throw AWAIT"],
  "function bind": [["functionBind"], "async () => (AWAIT)::f(AWAIT)"],
  "import phases": [
    ["sourcePhaseImports", "deferredImportEvaluation", "exportDefaultFrom"],
    `import source a from "a"; import defer * as b from "b"; export c from "c";
    import d, * as e from "d" with { type: "json" }; async () => import.source(AWAIT)`,
  ],
  "module blocks": [["moduleBlocks"], "async () => f(module { export const a = await b }, AWAIT)"],
  "private destructuring": [
    ["destructuringPrivate"],
    "class A { #a; async m() { const { #a: a = AWAIT } = this } }",
  ],
  "a long chain": [[], `async () => (AWAIT) ${"+ a - b ".repeat(200)}`],
};
