// A PostgreSQL of the test's own, on a Unix socket. SQLite and PGlite take one writer at a time.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const NOBODY = 65534;

/** Debian keeps the server's programs off the `PATH`. */
function findBinaries() {
  try {
    return execFileSync("pg_config", ["--bindir"], { encoding: "utf8" }).trim();
  } catch (cause) {
    throw new Error("This test needs PostgreSQL. Install it, with pg_config on the PATH.", {
      cause,
    });
  }
}

export async function startPostgres() {
  const binaries = findBinaries();
  // It does not run as root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  const cwd = mkdtempSync(join(tmpdir(), "keepctx-postgres-"));
  if (user.uid) chownSync(cwd, user.uid, user.gid);

  const options = { ...user, cwd, env: { LC_ALL: "C" } };
  const setup = ["--pgdata=data", "--username=test", "--auth=trust", "--no-sync"];
  execFileSync(join(binaries, "initdb"), setup, options);
  const args = ["-D", "data", "-k", cwd, "-F", "--listen_addresses="];
  const server = spawn(join(binaries, "postgres"), args, options);
  const exited = once(server, "exit");
  await new Promise((resolve, reject) => {
    let log = "";
    server.stderr.on("data", (chunk) => (log += chunk).includes("ready to accept") && resolve());
    exited.then(() => reject(new Error(log)), reject);
  });

  return {
    connection: { host: cwd, username: "test", database: "postgres" },
    async stop() {
      server.kill("SIGINT");
      await exited;
      rmSync(cwd, { recursive: true });
    },
  };
}
