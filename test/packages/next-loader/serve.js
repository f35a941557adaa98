import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";

/** Runs a server until the test ends, and gives the address that it prints. */
export function serve(args, cwd, env) {
  const options = { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "inherit"] };
  const server = spawn(process.execPath, args, options);
  onTestFinished(() => void server.kill());
  return new Promise((resolve, reject) => {
    server.on("exit", (code) => reject(new Error(`The server exited with code ${code}.`)));
    server.stdout.on("data", (text) => {
      const url = /http:\/\/127\.0\.0\.1:\d+/.exec(text)?.[0];
      if (url) resolve(url);
    });
  });
}
