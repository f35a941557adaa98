// `vite build --mode all` adds the plugin. The other build does not even load it.
const PLUGIN = new URL("../../dist/plugin.js", import.meta.url);

export default async ({ mode }) => ({
  plugins:
    mode === "all" ? [(await import(PLUGIN)).keepctxPlugin.vite({ asyncFunctions: "all" })] : [],
});
