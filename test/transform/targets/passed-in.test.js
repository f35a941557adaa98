import { expect, test } from "vitest";
import { warnedOf } from "./support.js";

test.for([
  `const define = (fn) => ctx.callAsync(v, fn)`,
  `const define = ({ fn }, ...rest) => withAsyncContext(fn) ?? withAsyncContext(rest[0])`,
  `function define(job) { const { run } = job, bound = job.run.bind(job); defineJob({ run }); ctx.callAsync(v, bound) }`,
  `import { retry } from "x"; (fn) => ctx.callAsync(v, retry(fn))`,
  `function define() { ctx.callAsync(v, arguments[0]) }`,
  `class A { constructor(fn) { this.fn = fn } m() { ctx.callAsync(v, this.fn) } }`,
  `class A { constructor(private job) {} m() { ctx.callAsync(v, this.job.run) } }`,
  `const hooks = []; () => { for (const { fn } of hooks) ctx.callAsync(v, fn) }`,
  `const jobs = new Map(); () => ctx.callAsync(v, jobs.get("a"))`,
  `async (path) => { const { run } = await load(path); ctx.callAsync(v, run) }`,
])("a library's own %s draws no warning", (code) => expect(warnedOf(code)).toEqual([]));

test.for([
  [`import { far } from "x"; (v) => ctx.callAsync(v, far)`, "far"],
  [`import { make } from "x"; (v) => ctx.callAsync(v, make({}))`, "make"],
  [`import { jobs } from "x"; (name) => ctx.callAsync(v, jobs[name])`, "jobs"],
  [`import { far } from "x"; () => { for (const fn of [far]) ctx.callAsync(v, fn) }`, "fn"],
])("%s still draws one", ([code, name]) => expect(warnedOf(code)).toEqual([name]));
