// Serves the playground on loopback. PORT picks the port; the default is the first free from 8000.
import { join } from "node:path";
import { context } from "esbuild";

const { PORT } = process.env;
if (PORT && !(/^\d+$/.test(PORT) && PORT <= 65_535)) {
  console.error(`PORT must be a number from 0 to 65535, not ${JSON.stringify(PORT)}.`);
  process.exit(1);
}

const page = import.meta.dirname;
const bundler = await context({
  absWorkingDir: page,
  entryPoints: { main: "./main.js", worker: "./worker.js", keepctx: "keepctx" },
  outdir: join(page, "built"),
  write: false,
  bundle: true,
  splitting: true,
  format: "esm",
  logLevel: "error",
});

const host = "127.0.0.1";
const { port } = await bundler.serve({ host, servedir: page, ...(PORT && { port: Number(PORT) }) });
console.log(`The playground is at http://${host}:${port}/`);
