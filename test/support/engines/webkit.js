// WebKitGTK, the engine of Safari, through its WebDriver. It has no headless mode.
import { findExecutable } from "../executables.js";
import { serve } from "./loopback.js";
import { createHome, startProgram } from "./program.js";

const driver = findExecutable("WebKitWebDriver");
const xvfb = findExecutable("xvfb-run");

async function start() {
  // The driver cannot pick a port itself.
  const { port, close: release } = await serve();
  await release();

  async function send(method, path, parameters) {
    const body = JSON.stringify(parameters);
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit failed at ${path}: ${value.error} ${value.message}`);
    return value;
  }

  const { stop } = await startProgram([xvfb, "--auto-servernum", driver, `--port=${port}`], {
    home: createHome(),
    connect: () => send("GET", "/status"),
  });
  const capabilities = { alwaysMatch: { timeouts: { script: 300_000 } } };
  const { sessionId } = await send("POST", "/session", { capabilities }).catch((error) =>
    stop().then(() => Promise.reject(error)),
  );
  const session = `/session/${sessionId}`;
  return {
    goto: (url) => send("POST", `${session}/url`, { url }),
    evaluate: (expression) =>
      send("POST", `${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    close: () => send("DELETE", session).finally(stop),
  };
}

export const webkit = {
  name: "WebKit",
  missing: !(driver && xvfb) && "No WebKit: install webkit2gtk-driver, xvfb and xauth.",
  start,
};
