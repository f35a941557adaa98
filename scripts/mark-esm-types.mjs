// Our dependencies are ES modules. Node can require those, but under `"module": "node16"`
// TypeScript refuses to, so the CommonJS declarations must say that they take only types.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const isDependency = (specifier) =>
  Object.keys(dependencies).some((name) => `${specifier}/`.startsWith(`${name}/`));

const mark = (statement, bindings, specifier) =>
  isDependency(specifier)
    ? `import type ${bindings} from '${specifier}' with { 'resolution-mode': 'import' };`
    : statement;

for (const file of readdirSync("dist", { recursive: true })) {
  if (!file.endsWith(".d.cts")) continue;
  const declarations = readFileSync(`dist/${file}`, "utf8");
  writeFileSync(`dist/${file}`, declarations.replace(/^import (.+) from '(.+)';$/gm, mark));
}
