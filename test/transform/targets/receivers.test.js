import { describe, expect, test } from "vitest";
import { transform } from "./support.js";

describe("callAsync with a function from elsewhere", () => {
  function warningsIn(code) {
    const warnings = [];
    transform(code, { onWarning: ({ loc }) => warnings.push([loc.line, loc.column]) });
    return warnings;
  }

  test.for([
    `import { createContext as make } from "keepctx"; const user = make(); user.callAsync(v, far)`,
    `const { callAsync: enter } = lib.getContext("user"); enter(v, far)`,
    `const user = createNamespace().get("user"), enter = user.callAsync; enter(v, far)`,
    `class A { #user = createContext(); constructor() { this.a = createContext(); this.a.callAsync(v, far) } }`,
    `import { user } from "./context.js"; user.callAsync(v, far)`,
    `(userCtx) => userCtx?.callAsync(v, far)`,
  ])("warns in %s", (code) => expect(warningsIn(code)).toHaveLength(1));

  test.for([
    `import { Meteor } from "meteor/meteor"; import "keepctx"; Meteor.callAsync("name", doc)`,
    `Meteor.callAsync(name); Meteor.callAsync(name, doc); connection.callAsync("name", a, b)`,
    `const { callAsync } = Meteor; callAsync("name", doc)`,
    `const hook = new AsyncSeriesHook(["a"]); hook.callAsync(value, done)`,
    `this.hooks.run.callAsync(this, done); context.hooks.get("a").callAsync(a, done)`,
    `context.callAsync(done); context.callAsync(a, b, done)`,
    `var a = b, b = a; a.callAsync(v, far)`,
  ])("is another library's in %s", (code) => expect(warningsIn(code)).toEqual([]));

  test("each of many warnings has its own place, whatever ends the lines", () => {
    const endings = ["\n", "\r\n", "\r", "\u2028", "\u2029"];
    const lines = Array.from({ length: 5000 }, (_, n) => `ctx.callAsync(v, far)${endings[n % 5]}`);
    expect(warningsIn(lines.join(""))).toEqual(lines.map((_, n) => [n + 1, 17]));
  });
});
