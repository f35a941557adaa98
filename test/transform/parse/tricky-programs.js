// Generates programs whose braces, quotes and slashes are not what they seem.
import fc from "fast-check";

/** Text for the inside of a comment, a string, a template, a regular expression or JSX. */
const BAIT = [
  "{",
  "}",
  "}",
  "'",
  '"',
  "`",
  "/",
  "//",
  "/*",
  "${",
  "<",
  " ",
  "a",
  "=",
  "(",
  "async()=>await 9",
];

const baitWithout = (forbidden) =>
  fc
    .array(fc.constantFrom(...BAIT.filter((text) => !forbidden.test(text))), { maxLength: 4 })
    .map((parts) => parts.join(""));

const escapedBait = (special) => baitWithout(/^$/).map((text) => text.replace(special, "\\$&"));

const gap = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom("", " ", "\t") },
  fc.constantFrom("\n", "\r\n", "\r", "\u2028", "\u00a0"),
  baitWithout(/\*/).map((text) => ` /*${text}*/`),
  baitWithout(/^$/).map((text) => ` //${text}\n`),
);

/** A template whose holes are arbitraries, and whose `~` is any gap between two tokens. */
const shape = (texts, ...holes) =>
  fc
    .tuple(
      ...texts.flatMap((text, index) => [
        ...text.split(/(~)/).map((part) => (part === "~" ? gap : fc.constant(part))),
        ...holes.slice(index, index + 1),
      ]),
    )
    .map((parts) => parts.join(""));

const regex = fc.oneof(
  shape`/x${escapedBait(/[/(*$]/g)}/${fc.constantFrom("", "g")}`,
  shape`/[${baitWithout(/=/)}]/`,
  fc.constantFrom("/=/", "/}/", "/{/", "/'/", "/[\\]/}]/"),
);

const atom = fc.oneof(
  fc.constantFrom(
    "a",
    "é",
    "1",
    "1.",
    "a.in",
    "a.return",
    "a?.of",
    "of",
    "a++",
    "a()",
    "a[0]",
    "\\u{61}",
  ),
  regex,
  shape`"${escapedBait(/"/g)}"`,
  shape`'${escapedBait(/'/g)}\\\n'`,
);

const grammar = ({ jsx, types }, maxDepth) =>
  fc.letrec((tie) => {
    const [e, s] = [tie("expression"), tie("statement")];
    const body = fc.array(s, { maxLength: 2 }).map((statements) => statements.join(""));
    const text = escapedBait(/[`$]/g);
    const pick = (...choices) => fc.oneof({ maxDepth, depthIdentifier: "code" }, ...choices);
    return {
      expression: pick(
        atom,
        shape`${e}~${fc.constantFrom("/ ", "/ ", "<", "<=", "<<", ">", "&&!", "+ ", " in ")}~${e}`,
        shape`(~${e}~)`,
        shape`(typeof ~${e})`,
        shape`(a /=~${e})`,
        shape`[~${e},...~${e}]`,
        shape`(a?~${e}:~${e})`,
        shape`({a:~${e},m(){${body}},async n(){await ${e};${body}}})`,
        shape`\`${text}\${~${e}}${text}\``,
        shape`(function~(){${body}}~)`,
        shape`(function*(){yield ${e};${body}})`,
        shape`(()=>~{${body}})`,
        shape`(async(b=()=>{${body}})=>{${body}await ${e}})`,
        shape`wrap(${e},async()=>{await 1;${body}})`,
        shape`wrap(named)`,
        shape`(async()=>a?{}:await ${e})`,
        shape`(class extends a{#in=${e};#m(){super.m(new.target,this.#in~/ 2);${body}}async #n(){await(#m in a);${body}}})`,
        ...(jsx ? [shape`<a b="${baitWithout(/"/)}">${baitWithout(/[{}<>]/)}{${e}}</a>`] : []),
        ...(types
          ? [
              shape`(a!~/ ${e})`,
              shape`a<${fc.constantFrom("T", "(T)", '";"', "A,B", "{a:T}")}>~(${e})`,
            ]
          : []),
      ),
      statement: pick(
        shape`(~${e});`,
        shape`a=~${e}\n`,
        shape`if(a)~${regex}.test(a);else~${regex};`,
        shape`{${body}}~${regex};`,
        shape`{let b\n${regex}}`,
        shape`for(const b of ~${e}){${body}}`,
        shape`{function f(){${body}return ${e}}~${regex}}`,
        shape`{a={};~${s}function g(){}~var b=${e};a={}~;${s}a={};}`,
        shape`if(a)a={};~else a={};~do a={};~while(a);`,
        shape`for(a={};~${e};a={})switch(a){case 1:a={};${s}default:a={};${s}}`,
        shape`(class{a={};b=${e};c={};async d(){await 3}e={};f={};});`,
        shape`named=async function(){${body}await ${e}};`,
        shape`wrap(async()=>{for await(~${fc.constantFrom("a", "(a)", "(a.b)", "[(a)]")} of ${e});});`,
        fc.constantFrom("a-->0;", "a<!--b\n;", "\n--> }\n", "with(a);", "require(a);"),
        ...(types ? [shape`{let b:{c:T}=${e}}`] : []),
      ),
      program: shape`${fc.constantFrom("", "export{};")}var named;function first(){${body}}wrap(async()=>{await ${e}});function last(){${s}}var c={};${fc.constantFrom("", "export var d;", "function require(){}")}var e={};`,
    };
  }).program;

/** One doubt ends a scan, so most programs are small. */
const programs = (dialect) => fc.oneof(...[1, 2, 2, 4].map((depth) => grammar(dialect, depth)));

export const trickyPrograms = fc.oneof(
  { weight: 2, arbitrary: fc.tuple(programs({}), fc.constantFrom("a.js", "a.cjs", undefined)) },
  fc.tuple(programs({ jsx: true }), fc.constantFrom("a.js", "a.jsx")),
  fc.tuple(programs({ types: true }), fc.constantFrom("a.ts", "a.js")),
);
