import loader from "keepctx/loader";
import { expect, test } from "vitest";
import { createProject } from "../support/project.js";

const SOURCE = "export async function load() { await 0; }";
const INCLUDED = ["KEEPCTX_NOTHING_INCLUDED"];

test.each([
  [{ include: "scr" }, INCLUDED],
  [{ include: "scr/**/*.js" }, INCLUDED],
  [{ include: ["scr", "src/c.js"] }, INCLUDED],
  [{ include: ["scr", "!src/old"] }, INCLUDED],
  [{ include: [] }, INCLUDED],
  [{ include: /^src\// }, INCLUDED],
  [{ include: ["lib", /^\.\/src/] }, INCLUDED],
  [{ exclude: /^node_modules/ }, ["KEEPCTX_NOTHING_EXCLUDED"]],
  [{ exclude: "**" }, INCLUDED],
  [{ exclude: "**/app/**" }, INCLUDED],
  [{ exclude: /plugin-test/ }, INCLUDED],
  [{ include: "src/**/*.js", exclude: "src" }, INCLUDED],
  [{ include: /\.js$/, exclude: /\.js$/ }, INCLUDED],
  [{ include: ["scr", "lib"] }, []],
  [{ include: ["scr", /lib/] }, []],
  [{ include: "lib/**/*.ts" }, []],
  [{ include: "**/scr/*" }, []],
  [{ include: "!src" }, []],
  [{ include: [/^virtual:/, /^C:/, /^src|lib/, /^\//] }, []],
  [{ exclude: ["dist", "src", "*", "**/*.js"] }, []],
  [{ exclude: "!src" }, []],
  [{ exclude: /^(?!.*src)/ }, []],
  [{ include: ["src", "lib"], exclude: "src" }, []],
])("%o draws %j, once", async (filter, expected) => {
  const { root, path } = await createProject({ "src/a.js": "", "src/b.js": "", "lib/a.js": "" });
  const codes = [];
  const context = {
    rootContext: root,
    getOptions: () => ({ asyncFunctions: "all", ...filter }),
    emitWarning: ({ code }) => codes.push(code),
    callback() {},
  };
  const load = (file) => loader.call({ ...context, resourcePath: path(file) }, SOURCE);
  load("src/in-memory.js");
  expect(codes).toEqual([]);
  load("src/a.js");
  load("src/b.js");
  expect(codes).toEqual(expected);
});
