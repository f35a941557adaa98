// `vite build --mode all` or `--mode default` adds the plugin. Any other mode does not even load it.
const PLUGIN = new URL("../../dist/plugin.js", import.meta.url);
const OPTIONS = { all: { asyncFunctions: "all" }, default: {} };

export default async ({ mode }) => ({
  cacheDir: `dist/cache/${mode}`,
  plugins: mode in OPTIONS ? [(await import(PLUGIN)).keepctxPlugin.vite(OPTIONS[mode])] : [],
});
