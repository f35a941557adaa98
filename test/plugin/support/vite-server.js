import { createServer } from "vite";
import { onTestFinished } from "vitest";

export const configFor = (project, config) => ({
  root: project.root,
  configFile: false,
  logLevel: "error",
  plugins: [project.plugin.vite()],
  ssr: { noExternal: ["lib"] },
  ...config,
});

export async function startServer(project, config) {
  const options = { middlewareMode: true, ws: false, watch: null };
  const server = await createServer(configFor(project, { ...config, server: options }));
  onTestFinished(async () => {
    // Closed during its scan, Vite still pre-bundles, into a project that is being removed.
    const optimizer = server.environments.client.depsOptimizer;
    await optimizer?.scanProcessing;
    await Promise.all(optimizer?.metadata.depInfoList.map(({ processing }) => processing) ?? []);
    await server.close();
  });
  return server;
}
