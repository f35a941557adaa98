import { spawn } from "node:child_process";
import { once } from "node:events";
import { after, test } from "node:test";
import { checkScopes } from "./scopes.js";

const command = ["../node_modules/next/dist/bin/next", "start", "recipes/next"];
const next = spawn(process.execPath, [...command, "--hostname", "127.0.0.1", "--port", "0"], {
  cwd: import.meta.dirname,
  env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1" },
});
const exited = once(next, "exit");
after(() => (next.kill(), exited));

const url = await new Promise((resolve, reject) => {
  let output = "";
  next.stderr.on("data", (chunk) => (output += chunk));
  next.stdout.on("data", (chunk) => {
    const found = /(http:\/\/127\.0\.0\.1:\d+).*Ready/s.exec((output += chunk));
    if (found) resolve(found[1]);
  });
  exited.then(() => reject(new Error(output)), reject);
});

// Next.js answers for a handler that throws, outside its scope.
const options = { hasErrorHook: false };

test("a Next.js route handler", (t) => checkScopes(t, `${url}/route-handler`, options));
test("a Next.js API route", (t) => checkScopes(t, `${url}/api/route`, options));
