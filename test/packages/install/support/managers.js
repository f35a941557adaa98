// The package managers. Each talks to the given registry alone, and keeps its state in `scratch`.
import { join } from "node:path";
import { run, scratch, tools } from "./project.js";

/** Each takes a project and its own arguments: `pnpm(app, "install")`. */
export function createManagers({ url }) {
  const home = join(scratch, "managers");
  const env = {
    // In CI, they would refuse to change a lockfile.
    CI: "false",
    XDG_CACHE_HOME: home,
    XDG_DATA_HOME: home,
    XDG_STATE_HOME: home,
    npm_config_registry: url,
    npm_config_cache: join(home, "npm"),
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
  const manager =
    (command, ownEnv) =>
    (project, ...args) =>
      run(project.dir, [...command, ...args], { ...env, ...ownEnv });
  const script = (path) => ["node", join(tools, path)];

  return {
    npm: manager(["npm"]),
    pnpm: manager(script("pnpm/bin/pnpm.cjs"), { npm_config_store_dir: join(home, "pnpm") }),
    yarn1: manager(script("yarn1/bin/yarn.js"), {
      YARN_REGISTRY: url,
      YARN_CACHE_FOLDER: join(home, "yarn1"),
      YARN_DISABLE_SELF_UPDATE_CHECK: "true",
    }),
    yarn: manager(script("@yarnpkg/cli-dist/bin/yarn.js"), {
      YARN_NPM_REGISTRY_SERVER: url,
      YARN_UNSAFE_HTTP_WHITELIST: "127.0.0.1",
      YARN_GLOBAL_FOLDER: join(home, "yarn"),
      YARN_ENABLE_TELEMETRY: "false",
      YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
    }),
  };
}
