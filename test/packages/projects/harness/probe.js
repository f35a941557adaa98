// `probe()` runs two tasks at once, and reports which context each saw: after an await in a wrapped
// function, after one in a helper from another file, and (in a browser) in a timer's callback.

export const REPORT = /\[tasks in (\w+): [-ab ]+\]/g;

export function expectedReport(place, { asyncFunctions, polyfill }) {
  const isKept = [true, asyncFunctions === "all", ...(place === "browser" ? [polyfill] : [])];
  const seenBy = (task) => isKept.map((kept) => (kept ? task : "-")).join("");
  return `[tasks in ${place}: ${seenBy("a")} ${seenBy("b")}]`;
}

export const probeFiles = (folder, options) => ({
  [`${folder}/probe-helper.js`]: `
    export const tick = () => new Promise((done) => setTimeout(done));
    export async function later(look) {
      await tick();
      return look();
    }`,
  [`${folder}/probe.js`]: `
    import { createContext } from "${options ? "keepctx" : "no-context"}";
    import { later, tick } from "./probe-helper.js";

    const ctx = createContext();
    const look = () => ctx.tryUse() ?? "-";

    export async function probe() {
      const isBrowser = /Chrome/.test(globalThis.navigator?.userAgent);
      const tasks = ["a", "b"].map((id) =>
        ctx.callAsync(id, async () => {
          await tick();
          const seen = look() + (await later(look));
          return isBrowser ? seen + (await new Promise((done) => setTimeout(() => done(look())))) : seen;
        }),
      );
      const seen = await Promise.all(tasks);
      return "[tasks in " + (isBrowser ? "browser" : "program") + ": " + seen.join(" ") + "]";
    }`,
});
