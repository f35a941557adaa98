import { expect, test } from "vitest";
import { f, transform, warnedOf } from "./support.js";

test("warns about each function that it cannot reach", () => {
  const warnings = [];
  const code = [
    `import { far } from "x"; const near = () => {};`,
    `withAsyncContext(near); withAsyncContext(far, () => {}); ctx.callAsync(far, near);`,
    `withAsyncContext(far);`,
    `  ctx.callAsync(near, far.run);`,
    `definePage({ setup: far }); definePage({ setup: "name" });`,
    `/* keepctx-ignore */ withAsyncContext(far);`,
    `class A { get a() { return far } m() { this.b = far;`,
    `withAsyncContext(this.a); withAsyncContext(this.b) } }`,
  ].join("\n");
  transform(code, { filename: "a.js", onWarning: (warning) => warnings.push(warning) });
  expect(warnings.map(({ message }) => message.split(" is ")[0])).toEqual([
    "a.js:3:18: withAsyncContext",
    "a.js:4:23: callAsync",
    "a.js:5:21: definePage",
    "a.js:8:18: withAsyncContext",
    "a.js:8:44: withAsyncContext",
  ]);
  expect(warnings[0]).toMatchObject({ code: "KEEPCTX_UNREACHABLE", loc: { line: 3, column: 17 } });
});

const IMPORTS = `import { far, run, NAME, inputSchema } from "x"; const near = ${f(1)};`;

test.for([
  [`defineJob({ name: far, run })`, ["run"]],
  [`const job = { send: far, onError() {} }; defineJob(job); defineJob(job)`, ["far"]],
  [`defineJob({ run, async cleanUp() {} })`, ["run"]],
  [`defineJob("mail", far, { async onError() {} })`, ["far"]],
  [`defineJob<A>()(far); defineJob.cron("@daily", run)`, ["far", "run"]],
  [`defineJob(NAME).handler(far); new Job(run)`, ["far", "run"]],
  [`definePage({ setup: run, layout: far })`, ["run"]],
])("warns in %s", ([code, names]) => expect(warnedOf(IMPORTS + code)).toEqual(names));

test.for([
  `defineJob({ queue: far, async send() {} }); defineJob({ queue: far, send: near })`,
  `defineJob(far, { run() {} }); defineJob({ queue: far }, near)`,
  `defineJob(NAME, { onError() {} }); defineJob({ title: NAME, input: inputSchema })`,
  `defineJob("mail").queue(far).handler(near); defineJob("mail").input(inputSchema)`,
  `defineJob("mail").then(far)`,
])("is silent in %s", (code) => expect(warnedOf(IMPORTS + code)).toEqual([]));
