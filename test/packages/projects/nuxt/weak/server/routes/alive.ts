export default defineEventHandler(async () => {
  await new Promise((resolve) => setTimeout(resolve, 100));
  globalThis.gc();
  return {
    made: globalThis.apps.length,
    alive: globalThis.apps.filter((app) => app.deref()).length,
  };
});
