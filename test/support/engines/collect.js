// Runs in a page.
const sleep = () => new Promise((resolve) => setTimeout(resolve, 10));

/** WebKit has no call for it. It collects when memory grows, and old objects only now and then. */
async function collectByPressure() {
  const ballast = [];
  async function pressUntilGone(ref) {
    while (ref.deref()) {
      await sleep();
      ballast.push(new ArrayBuffer(32 << 20));
      await sleep();
    }
  }
  const old = [{}];
  const [oldRef, youngRef] = [new WeakRef(old[0]), new WeakRef({})];
  await pressUntilGone(youngRef);
  old.pop();
  await pressUntilGone(oldRef);
}

/** Collects garbage, in any of the three engines. */
export async function collect() {
  await sleep();
  if (globalThis.gc) await globalThis.gc({ type: "major", execution: "async" });
  else if (globalThis.TestUtils) await globalThis.TestUtils.gc();
  else await collectByPressure();
  await sleep();
}
