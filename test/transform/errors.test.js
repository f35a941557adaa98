import { createTransformer, getTransformFilter } from "keepctx/transform";
import { expect, onTestFinished, test } from "vitest";

const { transform } = createTransformer({ asyncFunctions: "all" });
const withCode = (code, message) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

test.for([
  ["a.js", "async () => {\n  await );\n}", "a.js:2:9: Unexpected token"],
  [undefined, "let a: string;\nasync () => { 1 2 }", "<input>:2:17: Unexpected token"],
  ["a.tsx", "async () => <a>\r\n</b>", "a.tsx:2:1: Expected corresponding JSX closing tag"],
])("a syntax error in %s names the place", ([filename, code, message]) => {
  expect(() => transform(code, { filename })).toThrow(withCode("KEEPCTX_SYNTAX", message));
  expect(() => transform(code, { filename })).toThrow(SyntaxError);
});

test.for([
  `async <T>(a = await 0) => {}`,
  `for (a() as T of b);`,
  `for ((a + b)! of c);`,
  `a ? (b) => c`,
  `a ? (b): T => (c): U => d : e : f : g : h`,
  `import { a } from "a"; let a`,
  `import type A from "a"; import { type B } from "a"; export type { A }; let a; let a`,
])("%s is refused as TypeScript too", (code) => {
  expect(() => transform(`async () => {}; ${code}`, { filename: "a.ts" })).toThrow(SyntaxError);
});

test.for([
  [null, "options must be"],
  [{ asyncFunction: [] }, 'Unknown option "asyncFunction"'],
  [{ wrappers: "wrap" }, 'wrappers must be .* not "wrap"'],
  [{ wrappers: ["a.b"] }, "wrappers must be"],
  [{ asyncFunctions: "wrap" }, 'asyncFunctions must be .* not "wrap"'],
  [{ asyncFunctions: ["ctx.wrap"] }, "asyncFunctions must be"],
  [{ asyncFunctions: ["all"] }, 'must be the string "all"'],
  [{ objectDefinitions: ["a"] }, "objectDefinitions must be"],
  [{ objectDefinitions: { a: "setup" } }, "objectDefinitions must be"],
  [{ helperModule: "" }, "helperModule must be"],
  [{ helperName: "a}" }, "helperName must be"],
])("%j is refused by name", ([options, message]) => {
  for (const create of [createTransformer, getTransformFilter]) {
    expect(() => create(options)).toThrow(withCode("KEEPCTX_BAD_OPTION", message));
  }
});

test("a name declared twice is found among many", () => {
  const code =
    Array.from({ length: 200 }, (_, n) => `let a${n};\n`).join("") +
    "async; var a150, f = async () => {}";
  expect(() => transform(code)).toThrow(withCode("KEEPCTX_SYNTAX", ":201:12: Identifier 'a150'"));
});

test("code that is not a string is refused", () => {
  expect(() => transform(Buffer.from("a"))).toThrow(withCode("KEEPCTX_BAD_OPTION", "not bytes"));
  expect(() => transform("a", "a.js")).toThrow(withCode("KEEPCTX_BAD_OPTION", "options must be"));
});

const nest = (open, close, depth) =>
  `async () => { ${open.repeat(depth)}await a${close.repeat(depth)} }`;

test.for([
  ["f(async () => {", "})", 100],
  ["[", "]", 300],
  ["if (a) b; else ", "", 1000],
  ["a + ", "", 1000],
  ["", ".a", 1000],
])("%s%s nests %i deep, and far deeper is refused", ([open, close, depth]) => {
  for (const filename of ["a.js", "a.ts"]) {
    expect(transform(nest(open, close, depth), { filename }).code).toContain("suspend(");
    expect(() => transform(nest(open, close, 100_000), { filename })).toThrow(
      withCode("KEEPCTX_TOO_DEEP", `${filename} is past the nesting limit`),
    );
  }
});

// V8 can abort the process when it compiles a regular expression with no stack left.
test.for(["a.js", "a.ts"])(
  "an overflow in %s is examined once, after it has unwound",
  (filename) => {
    const { prototype } = RegExp;
    const original = prototype.test;
    onTestFinished(() => void (prototype.test = original));
    let examined = 0;
    prototype.test = function (text) {
      if (typeof text === "string" && text.includes(" stack ")) examined++;
      return original.call(this, text);
    };
    expect(() => transform(nest("[", "]", 100_000), { filename })).toThrow(RangeError);
    expect(examined).toBe(1);
  },
);

test("TypeScript that would take exponential time to parse is refused", () => {
  const code = `async () => {}; ${"<T>(a = ".repeat(60)}1${")".repeat(60)}`;
  expect(() => transform(code, { filename: "a.ts" })).toThrow(withCode("KEEPCTX_TOO_DEEP", "a.ts"));
});

test("input past the size limit is refused", () => {
  expect(() => transform("async () => {}".padEnd(50_000_001), { filename: "a.js" })).toThrow(
    withCode("KEEPCTX_TOO_LARGE", "a.js has 50000001 characters"),
  );
});
