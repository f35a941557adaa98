import { keepctxPlugin } from "keepctx/plugin";

export const WRAPPED = "export default withAsyncContext(async () => { await 0 })";

/** Calls the plugin's transform hook, with no bundler. */
export function transform(code, id, options, warn = () => {}) {
  const plugin = keepctxPlugin.raw(options, { framework: "rollup" });
  return plugin.transform.handler.call({ warn }, code, id);
}
