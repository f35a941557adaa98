import assert from "node:assert/strict";
import { test } from "node:test";
import { lint } from "./lint.js";

test("gives the remedy that can work", () => {
  const code = "async function f() {\n  await a;\n  useA();\n}";
  const [missed] = lint(code);
  assert.match(missed.message, /^useA\(\) can run after the await on line 2,.* withAsyncContext/);
  assert.deepEqual([missed.line, missed.column, missed.endColumn], [3, 3, 9]);

  const [exempt] = lint(`// keepctx-ignore\n${code}`, { asyncFunctions: "all" });
  assert.match(exempt.message, /remove the keepctx-ignore comment/);
  const [unlisted] = lint(code, { asyncFunctions: ["definePlugin"] });
  assert.match(unlisted.message, /one of the wrappers/);
  assert.deepEqual([exempt.suggestions, unlisted.suggestions], [undefined, undefined]);
});

test("does not advise a wrap for a composable of Vue", () => {
  const [{ message }] = lint(
    `import { useRoute } from "vue-router"; async () => { await a; useRoute(); }`,
  );
  assert.match(message, /Call it earlier: it reads Vue's current component/);
});

test("survives nesting that the linter survives", () => {
  const links = Array.from({ length: 5000 }, (_, n) => `const f${n} = () => f${n + 1}();`);
  assert.doesNotThrow(() => lint(`async () => { ${links.join("")} await a; f0(); }`));
});
