import { expect, test } from "vitest";
import { rewrite, run } from "./support.js";

const RUN = "Item.prototype.run = function () { this.fun.apply(null, this.array) };";
const USE = `new Item((value) => (result = value), ["plain"]).run()`;
const polyfilled = { [Symbol.for("keepctx.tick")]: (job) => () => job("carried") };

test.each([
  "function Item(fun, array) { this.fun = fun; this.array = array; }",
  "function Item(e,t){this.fun=e,this.array=t}",
  "var Item = function (f, s) { this.fun = f; this.array = s };",
])("%s hands its callback to the polyfill, if there is one", (item) => {
  const code = rewrite(`${item} ${RUN} ${USE}`);
  expect([run(code, polyfilled), run(code)]).toEqual(["carried", "plain"]);
  expect(rewrite(code)).toBe(code);
});

test.each([
  `function Item(fun, array) { this.fun = fun; this.array = array }`,
  `function Item(fun, array) { this.fun = fun; this.array = array; this.id = 1 } ${RUN}`,
  `function Item(fun) { this.fun = fun } ${RUN}`,
  `// keepctx-ignore-file\nfunction Item(fun, array) { this.fun = fun; this.array = array } ${RUN}`,
])("%s is left as it is", (code) => {
  expect(rewrite(code)).toBe(code);
});
