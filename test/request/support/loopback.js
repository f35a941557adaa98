import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, vi } from "vitest";

const host = "127.0.0.1";

/** Waits for what a server does after its client has the answer. */
export const eventually = (actual, expected) =>
  vi.waitFor(() => expect(actual).toEqual(expected), 10_000);

/** Serves on loopback until the test is over, and gives clients for that port. */
export async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
  });
  const hangUp = () => sockets.forEach((socket) => socket.destroy());
  onTestFinished(() => (hangUp(), void server.close()));
  await once(server.listen(0, host), "listening");
  const { port } = server.address();

  /** Gives the request, still open. */
  const open = (path, name, { headers, ...options } = {}) =>
    request({ host, port, path, agent: false, ...options, headers: { "x-name": name, ...headers } })
      // Tests cut requests off on purpose; `once` still rejects for those that wait.
      .on("error", () => {});

  return {
    origin: `http://${host}:${port}`,
    hangUp,
    open,
    /** `parts` are the body, sent with a pause before each. */
    async send(path, name, { parts = [], ...options } = {}) {
      const req = open(path, name, { method: parts.length > 0 ? "POST" : "GET", ...options });
      const answered = once(req, "response");
      req.flushHeaders();
      for (const part of parts) await sleep(5).then(() => req.write(part));
      req.end();
      const [res] = await answered;
      const body = Buffer.concat(await res.toArray()).toString();
      return { status: res.statusCode, headers: res.headers, body, reused: req.reusedSocket };
    },
    /** Writes every `[path, name]` to one socket at once. What comes back is in `socket.received`. */
    pipeline(requests) {
      const socket = Object.assign(connect(port, host), { received: "" });
      const head = ([path, name]) => `GET ${path} HTTP/1.1\r\nhost: x\r\nx-name: ${name}\r\n\r\n`;
      socket.write(requests.map(head).join(""));
      return socket.on("data", (data) => (socket.received += data)).on("error", () => {});
    },
  };
}
