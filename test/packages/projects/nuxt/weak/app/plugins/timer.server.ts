// As a dependency might: a timer that outlives the request.
const idle = () => {};

export default defineNuxtPlugin((app) => {
  setTimeout(idle, 600_000);
  (globalThis.apps ??= []).push(new WeakRef(app));
});
