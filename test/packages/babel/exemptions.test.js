import babel from "@babel/core";
import { expect, test } from "vitest";
import { ALL, BASE, compile, NATIVE, suspensions } from "./compile.js";

const SETUPS = {
  "Babel's parser": {},
  "Hermes's parser": NATIVE,
  "comments on no node": { parserOpts: { attachComment: false } },
  "React Compiler": { presets: [{ plugins: ["babel-plugin-react-compiler"] }] },
  istanbul: { presets: [{ plugins: ["istanbul"] }] },
};

const SOURCE = `/* @flow */
  export function useJobs({ id }) {
    // keepctx-ignore: it is serialised
    const first = async () => { await one(id) };
    const second = async () => { await two(id) };
    const third = /* keepctx-ignore */ async () => { await three() };
    return useQueue(first, second, third);
  }`;

test.for(Object.entries(SETUPS))("a comment exempts its function, with %s", ([, config]) => {
  const { code } = compile(SOURCE, { ...config, plugins: [ALL] });
  expect(code.match(/(?<=suspend\()\w+/g)).toEqual(["two"]);
});

test.for(Object.entries(SETUPS))("a comment exempts its file, with %s", ([, config]) => {
  const { code } = compile(`${SOURCE} // keepctx-ignore-file`, { ...config, plugins: [ALL] });
  expect(suspensions(code)).toBe(0);
});

test("a tree with comments only on its nodes keeps them too", () => {
  const tree = { ...babel.parseSync(SOURCE, BASE), comments: null };
  expect(suspensions(babel.transformFromAstSync(tree, "", { ...BASE, plugins: [ALL] }).code)).toBe(
    1,
  );
});
