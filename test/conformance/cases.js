// Each case is the body of a sloppy `async (t) => { … }`. See trace.js for `t`.

const iterator = `const items = { [Symbol.asyncIterator]() { let n = 0; t.log("open"); return {
  next(sent) { t.log("next " + sent); return t.ok({ done: n > 1, value: n++ }) },
  throw(error) { t.log("throw"); return t.ok({ done: false, value: "kept" }) },
  return() { t.log("close"); return t.ok({ done: true }) } } } };`;

const generator = `function* sync(...values) { try { for (const value of values) { t.log("step"); yield value } } finally { t.log("close") } }`;

const resources = `const slow = (name) => ({ async [Symbol.asyncDispose]() { t.log(name); await 0; t.log(name + " done") } });
const quick = (name) => ({ [Symbol.dispose]() { t.log(name) } });
const broken = { [Symbol.asyncDispose]: () => (t.log("broken"), t.fail()) };`;

const awaits = {
  "one await": `await t.ok(); t.log()`,
  "the functions that a thenable is given": `await { then(...given) { for (const f of given) t.log([f.name, f.length, Reflect.ownKeys(f).sort()]); given[0]() } }`,
  "await of a plain value": `t.log(await 1)`,
  "await as arguments": `t.log([await t.ok(1), t.log(2), await t.ok(3)])`,
  "await inside an awaited call": `t.log(await t.ok(await t.ok(1)))`,
  "await inside an awaited receiver": `t.log(await (await t.ok({ json: () => t.ok(1) })).json())`,
  "await of an object literal": `t.log((await { a: 1 }).a)`,
  "await of a function": `t.log((await function named() {}).name)`,
  "await of a parenthesised sequence": `t.log(await (t.log(1), t.ok(2)))`,
  "await of an await": `t.log(await await await t.ok(1))`,
  "await in a template": "t.log(`${await 1}${t.log(2)}`)",
  "await in a class's key and heritage": `class A extends (await Object) { static [await "k"] = t.log(1) } t.log(A.k)`,
  "returned await": `return await t.ok(1)`,
  "returned sequence": `await 0; return t.log(1), t.lazy(2)`,
  "returned promise": `await 0; return t.ok(1)`,
  "if and else without braces": `if (t.ok) await t.ok(t.log(1)); else await t.ok(t.log(2)); t.log(3)`,
  "for without braces": `for (const n of [1, 2]) await t.ok(t.log(n))\nt.log(3)`,
  "no semicolons": `const f = t.log\nawait t.ok()\nf(1)\nawait t.ok() ? f(2) : f(3)`,
  "a line that only ends by insertion": `let n = 0\nawait n++\n(t.log)(n)\nconst m = await n++\n[m].map(t.log)\nif (!n) return t.x++\n(t.log)(2)`,
  "no spaces": `t.log(await(1));t.log(await"a");for await(const n of[1])t.log(n);return(t.lazy(1))`,
  "value with a catch key": `t.log((await t.log.call(0, { catch: 1, toString: () => "v" })).catch)`,
  "nested contexts": `await t.run(1, async () => { await 0; t.log(1); await t.run(2, async () => { await 0; t.log(2) }); t.log(3) }); t.log(4)`,
};

const rejections = {
  "rejection caught": `try { await t.fail() } catch { t.log(1) } await 0; t.log(2)`,
  "rejection through finally": `try { await t.fail() } finally { t.log(1) }`,
  "rejection in catch through finally": `try { throw 1 } catch { await t.fail() } finally { t.log(1) }`,
  "rejection uncaught": `await 0; t.log(); await t.fail()`,
  "throw after await": `await 0; throw new Error("own")`,
  "defaults in a catch pattern": `try { await t.fail() } catch ({ missing = t.log(1), other = await t.ok(2) }) { t.log(other) }`,
  "rejection closes an iterator": `${generator} for (const n of sync(1)) await t.fail()`,
  "rejection closes an array pattern": `${generator} const [a = await t.fail()] = sync(undefined, 1)`,
  "rejection closes a nested pattern": `${generator} let a; try { ({ list: [a = await t.fail()] } = { list: sync(undefined) }) } catch { t.log(1) }`,
  "rejection in a loop's head": `${generator} for (const { a = await t.fail() } of sync({})) t.log(a)`,
  "await in a loop's member": `${generator} const o = {}; out: for (o[await t.ok("k")] of sync(1, 2)) { t.log(o.k); continue out }`,
  "await in a loop's pattern": `const of = { a: [{}] }; if (t) for (const { a = await t.ok(1) } of of.a) t.log(a); else t.log(2); const a = t.log(3)`,
  "await in an array pattern": `const [a = await t.lazy(1), b = await 2, c = await t.ok(3)] = []; t.log([a, b, c])`,
};

const thenables = {
  "lazy thenable": `t.log(await t.lazy(1))`,
  "thenable of a thenable": `t.log(await t.lazy(t.lazy(t.ok(1))))`,
  "rejecting thenable": `try { await { then(_, reject) { t.log(1); reject(1) } } } catch { t.log(2) }`,
  "throwing thenable": `try { await { then() { throw new Error("own") } } } catch (error) { t.log(error) }`,
  "thenable that settles twice": `t.log(await { then(resolve) { resolve(1); resolve({ get then() { t.log("late") } }) } })`,
  "then is read once": `await { get then() { t.log("get"); return (resolve) => resolve(t.log("call")) } }`,
  "then that is no function is read once": `t.log((await { a: 1, get then() { t.log("get") } }).a)`,
  "then that throws when read": `try { await { get then() { t.log("get"); throw new Error("own") } } } catch (error) { t.log(error) }`,
  "thenable proxy": `await new Proxy({}, { get: (_, key) => (t.log(String(key)), (resolve) => resolve(t.log(1))) })`,
  "promise subclass": `class Lazy extends Promise { then(...all) { t.log("then"); return super.then(...all) } } t.log(await Lazy.resolve(1))`,
  "promise subclass that passes for native": `class Own extends Promise { then() { t.log("then") } } Own.prototype.constructor = Promise; t.log(await new Own((resolve) => resolve(1)))`,
  "a promise's constructor is read once": `await Object.defineProperty(t.ok(), "constructor", { get: () => (t.reads = (t.reads ?? 0) + 1, Promise) }); t.log(t.reads)`,
  "returned lazy thenable": `await 0; return t.lazy(1)`,
  "returned lazy thenable with no await": `return t.lazy(1)`,
  "returned thenable literal": `return { then(resolve) { resolve(t.log(1)) } }`,
  "returned promise with its own then": `return Object.assign(t.ok(1), t.lazy(2))`,
  "returned thenable that finally replaces": `try { return t.lazy(1) } finally { return t.lazy(2) }`,
  "returned then that throws when read": `try { return { get then() { throw new Error("own") } } } catch { t.log("not here") }`,
  "expression body": `t.log(await (async () => (t.lazy(1)))()); t.log(await (async () => t.log(await 2))())`,
};

const loops = {
  "for await": `${iterator} for await (const n of items) t.log(n); t.log("end")`,
  "for await with break": `${iterator} await 0; for await (const n of items) { t.log(n); break } t.log("end")`,
  "for await with throw": `${iterator} try { for await (const n of items) await t.fail() } catch { t.log("caught") }`,
  "for await with return": `${iterator} for await (const n of items) return t.lazy(n)`,
  "for await with labels": `${iterator} a: b: for await (const n of items) { for await (const m of items) { t.log(m); if (n) break a; continue b } } t.log("end")`,
  "for await over promises": `for await (const n of [t.ok(1), 2, t.lazy(3)]) { t.log(n); await 0 } t.log("end")`,
  "for await over a string": `for await (const letter of "ab") t.log(letter); t.log("end")`,
  "for await over functions": `for await (const f of [Object]) t.log(f === Object)`,
  "for await that rejects": `try { for await (const n of [t.fail()]) t.log(n) } catch { t.log("caught") }`,
  "for await over a generator that rejects": `${generator} try { for await (const n of sync(t.fail())) t.log(n) } catch { t.log("caught") }`,
  "for await that leaves an array": `for await (const n of [1, 2]) break; t.log("end")`,
  "for await over nothing iterable": `for (const bad of [null, 1, {}, { [Symbol.asyncIterator]: () => 1 }, { [Symbol.iterator]: () => ({ next: () => 1 }) }]) try { for await (const n of bad); } catch (error) { t.log(error) }`,
  "for await over a promise that is iterable": `${iterator} for await (const n of Object.assign(t.ok(), items)) t.log(n)`,
  "for await with a pattern": `for await (const { a = t.log(1), b: [c = await t.ok(2)] } of [{ b: [] }]) t.log([a, c])`,
  "for await that assigns": `let a; const o = { set x(v) { t.log(v) } }; for await ([a = t.log(1)] of [[]]); for await (o.x of [2]); for await ({ a } of [{ a: 3 }]) t.log(a)`,
  "for await gives each turn its own variables": `const all = []; for await (let [n] of [[1], [2]]) { all.push(() => n); } t.log(all.map((f) => f()))`,
  "for await keeps its dead zone": `const n = [[1]]; for await (const [n] of n) t.log(n)`,
  "for await reads in order": `const spy = (name, object) => new Proxy(object, { get: (_, key) => (t.log(name + "." + String(key)), object[key]) }); let n = 0;
    const source = spy("source", { [Symbol.iterator]: () => spy("iterator", { next: () => spy("result", { done: false, value: n++ }), return: () => spy("closed", {}) }) });
    for await (const value of source) if (value) break`,
  "for await over plain and lazy results": `let n = 0; const next = () => n++ ? t.lazy(t.lazy({ get done() { return t.log(true) } })) : { get done() { return t.log(false) }, get value() { return t.log("value") } };
    for await (const value of { [Symbol.asyncIterator]: () => ({ next }) }) t.log(value)`,
};

const generators = {
  "async generator": `async function* g() { try { await 0; t.log(1); yield 1; t.log(2); await 0; yield 2 } finally { t.log(3) } }
    for await (const n of g()) { t.log("got " + n); if (n === 2) break } t.log("end")`,
  "generator sees who calls next": `async function* g() { t.log(1); yield; t.log(2); await 0; t.log(3); yield; t.log(4) } const it = g();
    for (const n of [1, 2, 3]) { await t.run(n, () => it.next()); t.log("back") }`,
  "generator with a queue": `async function* g() { for (;;) t.log(yield t.lazy(1)) } const it = g(); await Promise.all([1, 2, 3].map((n) => t.run(n, () => it.next(n))))`,
  "generator that is thrown into": `async function* g() { try { yield } catch (error) { t.log(error); await 0; t.log(2) } } const it = g(); await it.next(); await t.run(1, () => it.throw("in"))`,
  "generator that is thrown into in a loop": `${iterator} async function* g() { for await (const n of items) yield n } const it = g(); await it.next(); await t.run(1, () => it.throw("in"))`,
  "generator that yields a rejection": `async function* g() { try { yield t.fail() } catch { t.log(1) } } await g().next()`,
  "generator that returns": `async function* g(value) { try { return value } catch { t.log("caught") } finally { t.log("finally") } } await g(1).next(); await g(t.lazy(1)).next(); await g(t.fail()).next()`,
  "bare yield at the end of a line": `async function* g() { yield\n(t.log)(1)\nyield\n[2].map(t.log) } for await (const _ of g());`,
  "yield*": `${iterator} async function* g() { t.log(yield* items); t.log("after") } const it = g();
    await it.next(); await t.run(1, () => it.next("sent")); await it.throw("in"); await it.next()`,
  "yield* that is closed": `${iterator} async function* g() { try { yield* items } finally { t.log("finally") } } for await (const n of g()) break`,
  "yield* of a synchronous iterable": `${generator} async function* g() { yield*sync(1, t.lazy(2)); yield*[3]; t.log("after") } for await (const n of g()) t.log(n)`,
  "yield* that is closed passes it on": `async function* rows() { try { yield 1 } catch (error) { t.log(error) } finally { t.log("closed") } } async function* g() { yield* rows() }
    for await (const n of g()) break; const it = g(); await it.next(); await it.throw("in")`,
  "generator with a bare return": `async function* g(early) { try { await 0; if (early) return; else return\n} finally { t.log(1) } } await g(true).next(); await g().next()`,
  "generator that rejects in an array pattern": `${generator} async function* g() { const [a = await t.fail()] = sync(undefined) } await g().next()`,
  "generator that is closed in an array pattern": `${generator} async function* g() { const [a = yield] = sync(undefined) } const it = g(); await it.next(); await it.return()`,
  "yield* with no throw method": `async function* g() { try { yield* [1, 2] } catch { t.log("caught") } } const it = g(); await it.next(); await it.throw(1)`,
};

const scoping = {
  "names the transform might want": `const __keepctx = 1, __scope = 2, __scope0 = 3, __scope_1 = 4; for await (const [a] of [[1]]) t.log(__keepctx + __scope + __scope0 + __scope_1)`,
  "var and function of one name": `t.log(f.name); var f; function f() {} await 0; t.log(typeof f); var f = 1; t.log(f)`,
  "two functions of one name": `"use strict"; const a = 1; await 0; t.log(f()); function f() { return 0 } function f() { return a }`,
  "function named as a parameter": `await (async function (f) { function f() {} await 0; t.log(typeof arguments[0]) })(1)`,
  "function declared again in a block": `function f() { return 1 } await 0; { function f() { return 2 } } t.log(f())`,
  "function and eval": `function f() {} await 0; eval("var f = 1"); t.log(f)`,
  "async function declared twice": `var f; async function f() { await 0; t.log(1); return t.lazy(2) } t.log(await f())`,
  "directive without a semicolon": `"use strict"\nawait 0; t.log((function () { return this })())`,
  "this and arguments": `await (async function () { await 0; t.log(this.a + arguments.length) }).call({ a: 1 }, 1, 2)`,
  "the scope's name in escapes": `var \\u005f_scope = 1; await 0; t.log(\\u005f_scope)`,
  "a function called __proto__": `await 0; var __proto__; function __proto__() {} t.log(__proto__.name)`,
  "object method inside": `const o = { async m() { await 0; return t.log(1) } }; t.log(await o.m())`,
  "class members inside": `class A { async #m() { await 0; t.log(1) } f = async () => t.log(await this.#m())\n["g"] = 1 } await new A().f()`,
  "async callbacks inside": `await Promise.all([1, 2].map(async (n) => { await t.ok(); t.log(n) })); t.log("end")`,
  "async default of a parameter": `await (async (f = async () => t.log(await 1)) => { await f(); t.log(2) })()`,
  "one function calls another": `const inner = async () => { await 0; t.log("inner") }; await 0; const p = inner(); t.log("between"); await Promise.all([p, inner()]); t.log("end")`,
};

export const cases = {
  ...awaits,
  ...rejections,
  ...thenables,
  ...loops,
  ...generators,
  ...scoping,
};

/** These need an engine that has `using`. */
export const usingCases = Object.fromEntries(
  Object.entries({
    "await using": `{ await using r = slow("r"); await 0; t.log(1) } t.log(2)`,
    "await using at the end of a function": `await 0; await using r = slow("r"); return t.lazy(1)`,
    "several resources": `{ await using a = slow("a"), b = quick("b"); using c = quick("c"); await using d = slow("d")\n} t.log(1)`,
    "using after a rejection": `using a = quick("a"), b = await t.fail()`,
    "disposal that rejects": `try { await using a = broken, b = broken; throw new Error("own") } catch (error) { t.log(error) }`,
    "lazy disposal": `{ await using r = { [Symbol.asyncDispose]: () => t.lazy(t.lazy()) } } t.log(1)`,
    "a variable called Symbol": `{ const Symbol = 0; { using a = quick("a"); await 0 } await using b = null, c = slow("c") } t.log(1)`,
    "null resource": `await 0; { await using a = null } t.log(1)`,
    "null resources": `await 0; { await using a = null, b = undefined } t.log(1); { await using a = null; await using b = null, c = null } t.log(2)`,
    "null beside a resource": `await 0; { await using a = null, b = slow("b") } t.log(1); { await using a = slow("a"), b = null } t.log(2)`,
    "resources in try, catch and finally": `try { await using a = slow("a"); await t.fail() } catch ({ b = t.log(1) }) { await using b2 = null } finally { using c = quick("c"); await using d = slow("d") } t.log(2)`,
    "null above a plain using": `await 0; { await using a = slow("a"); using b = quick("b"); await using c = null } t.log(1)`,
    "resource that is not reached": `await 0; out: { break out; await using a = slow("a") } t.log(1)`,
    "return before a resource": `if (await t.ok(1)) return; await using a = slow("a")`,
    "throw before a resource": `await 0; try { await using a = missing() } catch (error) { t.log(error) }`,
    "not a resource": `for (const bad of [1, {}]) try { await using a = slow("a"), b = bad } catch (error) { t.log(error) }`,
    "resource keeps its name and its block": `t.log(later()); await using A = class { static [Symbol.dispose]() { t.log(2) } }; t.log(A.name); function later() { return 1 }`,
    "await using in for…of": `for (await using r of [slow("a"), null, quick("b")]) t.log(1); t.log(2)`,
    "using in for await": `for await (using r of [quick("a")]) await 0; for await (await using r of [slow("b")]) t.log(1); t.log(2)`,
    "await using in a loop's head": `let n = 0; again: for (await using r = slow("a"), s = null; n++ < 2; ) { t.log(n); continue again } t.log("end")`,
    "await using in a generator": `async function* g() { await using r = slow("r"); using s = quick("s"); yield 1 } for await (const n of g()) break; t.log(1)`,
  }).map(([name, body]) => [name, `${resources}\n${body}`]),
);
