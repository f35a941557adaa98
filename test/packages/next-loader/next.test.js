import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { manifest } from "../../plugin/support/apps.js";
import { createProject, repository, runNode } from "../../plugin/support/project.js";
import { noBrowser, launchBrowser } from "../../support/browser.js";
import { serve } from "./serve.js";

const APP = {
  "next.config.js": `
    export default {
      typescript: { ignoreBuildErrors: true },
      turbopack: {
        root: ${JSON.stringify(repository)},
        rules: {
          "*.{js,jsx,mjs,cjs,ts,tsx}": {
            loaders: [{ loader: "keepctx/loader", options: { asyncFunctions: "all" } }],
          },
        },
      },
    };`,
  "tasks.ts": `
    import { createContext } from "keepctx";
    import { pause } from "lib";
    const ctx = createContext<string>();
    async function task(): Promise<string> {
      const inDependency = await pause(ctx.tryUse);
      return \`\${inDependency}\${ctx.tryUse()}\`;
    }
    export const interleave = async () =>
      (await Promise.all([ctx.call("a", task), task(), ctx.call("b", task)])).join();`,
  "node_modules/lib/package.json": manifest("lib", { type: undefined }),
  "node_modules/lib/index.js": `exports.pause = async (look) => {
    await new Promise((resolve) => setTimeout(resolve));
    return look();
  };`,
  "app/layout.jsx": "export default ({ children }) => <html><body>{children}</body></html>;",
  "app/page.jsx": `
    import { interleave } from "../tasks";
    import Client from "./client";
    export default async function Page() {
      async function action() {
        "use server";
        return await interleave();
      }
      return <><p id="server">{await interleave()}</p><Client action={action} /></>;
    }`,
  "app/client.jsx": `"use client";
    import { useEffect, useState } from "react";
    import { interleave } from "../tasks";
    export default function Client({ action }) {
      const [seen, setSeen] = useState();
      useEffect(() => void (async () => setSeen([await interleave(), await action()]))(), []);
      return seen && <><p id="client">{seen[0]}</p><p id="action">{seen[1]}</p></>;
    }`,
};

test.skipIf(noBrowser)(
  "server components, server actions and client components keep context in a Turbopack build",
  async () => {
    // Turbopack reads nothing outside its root, so the project lies beside the installed Next.js.
    const parent = join(import.meta.dirname, ".projects");
    mkdirSync(parent, { recursive: true });
    const project = await createProject(APP, "npm", parent);
    const next = join(import.meta.dirname, "node_modules/next/dist/bin/next");
    const env = { NEXT_TELEMETRY_DISABLED: "1", NODE_ENV: "production" };
    expect(await runNode([next, "build", "--turbopack"], project.root, env)).toContain("Turbopack");

    const url = await serve(
      [next, "start", "--hostname", "127.0.0.1", "--port", "0"],
      project.root,
      env,
    );
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.goto(url);
      for (const place of ["server", "client", "action"]) {
        expect(await page.textContent(`#${place}`), place).toBe("aa,nullnull,bb");
      }
    } finally {
      await browser.close();
    }
  },
  300_000,
);
