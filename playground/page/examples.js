const HEAD = `import { createContext } from "keepctx";
export const user = createContext();

// Called as user.run("Ada", task), and likewise for the other two.
`;

export const examples = {
  "Plain awaits": `${HEAD}export default async function task({ step, sleep }) {
  step("start");
  await sleep(20);
  step("load cart");
  await sleep(20);
  step("pay");
}
`,

  "A rejection": `${HEAD}export default async function task({ step, sleep }) {
  try {
    step("pay");
    await sleep(20);
    await Promise.reject(new Error("declined"));
  } catch {
    step("catch");
  } finally {
    step("finally");
  }
}
`,

  "An async generator": `${HEAD}export default async function task({ step, sleep }) {
  async function* pages() {
    for (const page of [1, 2]) {
      await sleep(20);
      step(\`fetch \${page}\`);
      yield page;
    }
  }
  for await (const page of pages()) step(\`show \${page}\`);
}
`,

  "Callbacks, which need the polyfill": `${HEAD}export default async function task({ step, sleep }) {
  await sleep(10);
  step("await");

  // No await leads into these. Tick keepctx/polyfill to reach them.
  sleep(10).then(() => step(".then"));
  setTimeout(() => step("timer"), 40);
}
`,
};
