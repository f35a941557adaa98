import { expect, test } from "vitest";
import { runUntransformed } from "../support/programs.js";

test("entering and capturing contexts calls no setter on Array.prototype", () => {
  const { stdout } = runUntransformed(`
    import { bind, createContext } from "keepctx";
    const [a, b] = [createContext(), createContext()];
    let calls = 0;
    for (const index of [0, 1, 2, 3]) {
      Object.defineProperty(Array.prototype, index, { set: () => calls++, configurable: true });
    }
    const seen = a.run("A", () => b.run("B", () => a.run("C", bind, () => a.use() + b.use())))();
    for (const index of [0, 1, 2, 3]) delete Array.prototype[index];
    console.log(seen, calls);`);
  expect(stdout).toBe("CB 0");
});
