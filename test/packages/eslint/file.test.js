import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import markdown from "@eslint/markdown";
import { Linter } from "eslint";
import keepctx from "../../../dist/eslint.js";

const cwd = mkdtempSync(join(tmpdir(), "keepctx-lint-"));
after(() => rmSync(cwd, { recursive: true }));

const PAGE = "# Title\n\n```js\nasync function f() {\n  await a;\n  useA();\n}\n```\n";
const CONFIG = [
  keepctx.configs.recommended,
  { files: ["*.md"], processor: markdown.processors.markdown },
];
const messageIn = (name) => new Linter({ cwd }).verify(PAGE, CONFIG, join(cwd, name))[0].message;

test("a message about a block names the line in its file", () => {
  writeFileSync(join(cwd, "saved.md"), PAGE);
  assert.match(messageIn("saved.md"), /after the await on line 5,/);
});

test("it names no line where the block cannot be placed", () => {
  writeFileSync(join(cwd, "changed.md"), "# Title\n");
  assert.match(messageIn("changed.md"), /after an earlier await,/);
  assert.match(messageIn("unsaved.md"), /after an earlier await,/);
});
