// A package registry on loopback. With it, package managers install by name and range as they do
// for users, and need no network.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, dirname, join } from "node:path";
import { createProject, readJson, run } from "./project.js";

/** Gives the path of the tarball that `npm publish` would send. */
export async function pack(dir) {
  const { dir: output } = createProject({});
  await run(dir, ["npm", "pack", "--ignore-scripts", "--pack-destination", output]);
  const { name, version } = readJson(join(dir, "package.json"));
  return join(output, `${name}-${version}.tgz`);
}

/** The same for a package that came from a tarball, and so holds nothing to leave out. */
async function repack(dir) {
  const tarball = createProject({}).path("package.tgz");
  await run(dirname(dir), ["tar", "-czf", tarball, "--exclude=node_modules", basename(dir)]);
  return tarball;
}

function findInstalled(name, dir) {
  const path = join(dir, "node_modules", name);
  if (existsSync(path)) return path;
  return dirname(dir) === dir ? undefined : findInstalled(name, dirname(dir));
}

export async function startRegistry() {
  const packages = new Map();
  const tarballs = new Map();
  const server = createServer((request, response) => {
    const path = decodeURIComponent(request.url.slice(1));
    const body = tarballs.get(path) ?? JSON.stringify(packages.get(path));
    const type = tarballs.has(path) ? "application/octet-stream" : "application/json";
    response.writeHead(body ? 200 : 404, { "content-type": type }).end(body);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const url = `http://127.0.0.1:${server.address().port}/`;

  /** Publishes the package in `dir`, and those of its dependencies that are installed there. */
  async function publish(dir, tarball) {
    const manifest = readJson(join(dir, "package.json"));
    const { name, version, dependencies = {} } = manifest;
    const path = `${name}/-/${basename(name)}-${version}.tgz`;
    if (tarballs.has(path)) return;

    const bytes = readFileSync(tarball ?? (await repack(dir)));
    tarballs.set(path, bytes);
    const integrity = `sha512-${createHash("sha512").update(bytes).digest("base64")}`;
    const shasum = createHash("sha1").update(bytes).digest("hex");
    const { versions, time } = packages.get(name) ?? {};
    packages.set(name, {
      name,
      "dist-tags": { latest: version },
      versions: {
        ...versions,
        [version]: { ...manifest, dist: { tarball: url + path, integrity, shasum } },
      },
      // Some managers hold back a version that is only hours old.
      time: { ...time, [version]: "2020-01-01T00:00:00.000Z" },
    });

    for (const dependency of Object.keys(dependencies)) {
      const installed = findInstalled(dependency, dir);
      if (installed) await publish(installed);
    }
  }

  /** Publishes a package that is made up for a test. */
  const publishNew = (manifest, files) =>
    publish(createProject({ "package.json": manifest, ...files }).dir);

  return { url, publish, publishNew };
}
