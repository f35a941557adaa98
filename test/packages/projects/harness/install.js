// Puts the last build into this package's node_modules, with a stand-in for projects that lack it.
import "../../../support/copy-build.js";
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const repository = join(import.meta.dirname, "../../../..");
const { dependencies } = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));

// This package has other versions of them at its top.
for (const name of Object.keys(dependencies)) {
  const link = join("node_modules/keepctx/node_modules", name);
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(join(repository, "node_modules", name), link);
}

// A bundler gives packages chunks of their own, so the project with no keepctx imports one too.
const standIn = "node_modules/no-context";
rmSync(standIn, { recursive: true, force: true });
mkdirSync(standIn);
writeFileSync(join(standIn, "package.json"), '{ "name": "no-context", "version": "1.0.0" }');
writeFileSync(
  join(standIn, "index.js"),
  "exports.createContext = () => ({ callAsync: (_, task) => task(), tryUse: () => null });",
);
