// Generates bodies like those in cases.js, nested at random.
import fc from "fast-check";

/** A template whose holes are arbitraries. Each `#` becomes a fresh number later. */
const code = (texts, ...parts) =>
  fc.tuple(...parts).map((values) => String.raw({ raw: texts }, ...values));

const PRELUDE = `
const fail = () => { const promise = t.fail(); promise.catch(() => {}); return promise };
const caught = (promise) => (promise.catch(() => {}), promise);
function* sync(...values) { try { for (const value of values) { t.log("step"); yield value } } finally { t.log("close") } }
const manual = (wrap) => ({ [Symbol.asyncIterator]() { let n = 0; return {
  next: () => (t.log("next"), wrap({ done: n > 1, value: n++ })), return: () => (t.log("return"), wrap({ done: true })) } } });
const keyOf = (name) => Symbol[name] ?? Symbol.for("Symbol." + name);
const raise = () => { throw new Error("own") };
const slow = (value) => ({ [keyOf("asyncDispose")]: () => (t.log("dispose"), value) });
const quick = () => ({ [keyOf("dispose")]: () => t.log("dispose") });
`;

export function programs({ using }) {
  const cache = new Map();
  /** `place` is "function" or "generator", with " loop" when `break` is allowed. */
  const memo = (kind, make) => (depth, place) => {
    const key = `${kind} ${depth} ${place}`;
    if (!cache.has(key)) cache.set(key, make(depth, place));
    return cache.get(key);
  };

  const operand = fc.constantFrom(
    "#",
    "t.log(#)",
    "t.ok(#)",
    "t.ok(t.log(#))",
    "t.lazy(#)",
    "t.lazy(t.lazy(#))",
    "t.lazy(t.ok(#))",
    "({ n: # })",
    "fail()",
  );

  const expression = memo("expression", (depth, place) => {
    if (depth === 0) return fc.oneof(operand, code`await ${operand}`);
    const inner = expression(depth - 1, place);
    const call = code`caught((async () => { ${block(depth - 1, "function")} })())`;
    return fc.oneof(
      code`await ${operand}`,
      code`await (${inner})`,
      code`t.log([${inner}, ${inner}].length)`,
      code`(${inner}, t.log(#)) ? ${inner} : ${inner}`,
      call,
      code`await ${call}`,
      code`await t.run(#, () => ${call})`,
      code`await (async () => (${expression(depth - 1, "function")}))()`,
      code`await Promise.all([${call}, ${call}])`,
      ...(place.startsWith("generator")
        ? [code`(yield ${inner})`, code`(yield)`, code`(yield* ${iterable(depth - 1)})`]
        : []),
    );
  });

  const generator = (depth) => code`(async function* () { ${block(depth, "generator")} })()`;

  const iterable = memo("iterable", (depth) =>
    fc.oneof(
      code`[${operand}, ${operand}]`,
      code`sync(${operand}, ${operand})`,
      fc.constantFrom("manual(t.ok)", "manual(t.lazy)", "manual((result) => result)"),
      { arbitrary: generator(depth), weight: 3 },
    ),
  );

  const resource = fc.oneof(code`slow(${operand})`, fc.constantFrom("quick()", "null", "raise()"));

  const statement = memo("statement", (depth, place) => {
    const value = expression(depth, place);
    const simple = [
      fc.constant("t.log(#)"),
      { arbitrary: code`void (${value}); t.log(#)`, weight: 4 },
      code`const v# = ${value}\nt.log(#)`,
      code`const [v# = ${expression(0, place)}] = sync(undefined, 1)`,
      code`for (const { v# = ${expression(0, place)} } of sync({})) t.log(#)`,
      code`if (t.log(#) % 2) return ${value}`,
      fc.constant("if (t.log(#) % 2) return"),
      fc.constant(`if (t.log(#) % 3 == 0) throw new Error("own")`),
      ...(place.endsWith("loop") ? [fc.constantFrom("break", "continue")] : []),
      ...(place.startsWith("generator")
        ? [code`yield ${value}; t.log(#)`, code`const [v# = yield ${operand}] = sync(undefined, 1)`]
        : []),
      ...(using ? [code`await using r# = ${resource}`, fc.constant("using r# = quick()")] : []),
    ];
    if (depth === 0) return fc.oneof(...simple);

    const body = block(depth - 1, place);
    const loop = block(depth - 1, place.replace(/( loop)?$/, " loop"));
    const items = iterable(depth - 1);
    const level = fc.constant(depth);
    const head = fc.constantFrom("const n", "var w", "const { m = t.log(#) }", "t.last");
    return fc.oneof(
      ...simple,
      code`try { ${body} } catch (error) { t.log(error); ${body} }`,
      code`try { ${body} } catch ({ m = t.log(#) }) { ${body} } finally { t.log(#) }`,
      code`try { ${body} } finally { t.log(#); ${body} }`,
      code`for (const s of sync(1, 2)) { ${loop} }`,
      code`for await (${head} of ${items}) { t.log(#); ${loop} } t.log(#)`,
      code`out${level}: for await (const n of ${items}) { for await (const m of ${items}) continue out${level} }`,
      // A throw may close an inner generator, which keeps its last context for that. So that is ours.
      code`{ const it = ${generator(depth - 1)}; await t.run(#, () => it.next()); await t.run(#, () => it.next()); await it.next(); await it.throw(new Error("in")) }`,
      code`{ const it = ${generator(depth - 1)}; await Promise.allSettled([it.next(), it.next(), it.return()]) }`,
      code`for await (const n of (async function* () { yield* ${items} })()) { ${loop} }`,
      ...(using
        ? [
            code`{ ${body}; await using r# = ${resource} } t.log(#)`,
            code`for await (await using r of [${resource}, ${resource}]) { ${loop} }`,
            code`{ await using r# = ${resource}; ${body}; await using r# = ${resource}; ${body} } t.log(#)`,
            code`{ using r# = quick(); await using r# = ${resource}; using r# = quick(); ${body} }`,
            code`for (await using r of [${resource}, ${resource}]) { ${loop} }`,
          ]
        : []),
    );
  });

  const block = memo("block", (depth, place) =>
    fc.array(statement(depth, place), { minLength: 1, maxLength: 3 }).map((all) => all.join(";\n")),
  );

  return fc.oneof(...[1, 2, 3].map((depth) => block(depth, "function"))).map((body) => {
    let count = 0;
    return PRELUDE + body.replaceAll("#", () => ++count);
  });
}
