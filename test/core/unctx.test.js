import { createTransformer } from "unctx2/transform";
import { describe, expect, test } from "vitest";
import { compile, runUntransformed } from "../support/programs.js";

const compilers = {
  "keepctx's transform": (source) => compile(source),
  "unctx's transform and helper": (source) =>
    createTransformer({ helperModule: "unctx2" }).transform(source).code,
  "unctx's transform and keepctx's helper": (source) =>
    createTransformer({ helperModule: "keepctx" }).transform(source).code,
};

describe.for([
  ["keepctx", "unctx2"],
  ["unctx2", "keepctx"],
])("with %s loaded before %s", ([first, second]) => {
  const run = (code) => runUntransformed(code, ["--import", first, "--import", second]).stdout;

  test.for(Object.keys(compilers))("a shared key survives code from %s", (compiler) => {
    const code = compilers[compiler](`
      import { getContext } from "keepctx";
      import { useContext, withAsyncContext } from "unctx2";
      const use = useContext("user");
      const task = withAsyncContext(async (delay) => {
        await new Promise((resolve) => setTimeout(resolve, delay));
        let seen = use();
        await 0;
        seen += use();
        try { await Promise.reject() } catch { seen += use() }
        return seen;
      });
      const start = (value, delay) => getContext("user").callAsync(value, () => task(delay));
      Promise.all([start("A", 20), start("B", 1)]).then((seen) => console.log(seen.join()));
    `);
    expect(run(code)).toBe("AAA,BBB");
  });

  test("unctx's helper keeps tasks apart, and its frame is gone by the next task", () => {
    const code = compilers["unctx's transform and helper"](`
      import { createContext, withAsyncContext } from "keepctx";
      const { callAsync, tryUse } = createContext();
      const task = withAsyncContext(async () => {
        await 0;
        const seen = tryUse();
        try { await Promise.reject() } catch { return seen + "" + tryUse() }
      });
      Promise.all([callAsync("A", task), task(), callAsync("B", task)]).then((seen) =>
        setTimeout(() => console.log(seen.join(), tryUse())),
      );
    `);
    expect(run(code)).toBe("AA,nullnull,BB null");
  });

  test("any string is a key", () => {
    const code = `
      import { getContext } from "keepctx";
      for (const key of ["constructor", "__proto__"]) console.log(getContext(key).call(key, getContext(key).use));
    `;
    expect(run(code)).toBe("constructor\n__proto__");
  });
});
