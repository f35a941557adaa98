import { expect, test } from "vitest";
import { CJS, createApp, ESM, REGISTER } from "./support.js";

test.for([
  ["main.mjs", ESM],
  ["main.cjs", CJS],
])(
  "a warning about %s is printed once, even if the program exits at once",
  async ([file, head]) => {
    const app = await createApp({ [file]: `${head}\nctx.callAsync("a", tick); process.exit();` });
    const { stderr } = await app.run([...REGISTER, file]);
    expect(stderr).toMatch(/^\[keepctx] .*main\..js:2:20: callAsync .*KEEPCTX_UNREACHABLE\)\n$/);
  },
);
