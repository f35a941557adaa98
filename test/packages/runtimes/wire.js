// A client that reads what is on the wire, and an origin for the apps to proxy.
import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { gzipSync } from "node:zlib";

/**
 * Answers /TICKET/KIND. It ends a chunked or slow reply only once its ticket is released, unless that is
 * "free", so that no server has all of it in advance.
 */
export async function startOrigin(t) {
  const held = new Map();
  const server = createServer((req, res) => {
    const [, ticket, kind] = req.url.split("/");
    res.setHeader("x-request-id", "the-origin's").setHeader("connection", "close");
    if (kind.startsWith("gzip")) res.setHeader("content-encoding", "gzip");
    const body = kind.startsWith("gzip") ? gzipSync("far") : Buffer.from("far");
    if (kind === "length" || kind === "gzip") return res.end(body);
    if (kind === "length-slow") res.setHeader("content-length", body.length);
    res.write(body.subarray(0, -1));
    const finish = () => res.end(body.subarray(-1));
    if (ticket === "free") finish();
    else held.set(ticket, finish);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  const release = (ticket) => (held.get(ticket)?.(), held.delete(ticket));
  return { port: server.address().port, release };
}

/** Where the chunks fall is a matter of timing. Gives `undefined` if the last is missing. */
function joinChunks(text) {
  for (let body = "", start; (start = text.indexOf("\r\n") + 2) > 1;) {
    const size = parseInt(text, 16);
    if (!size) return body;
    body += text.slice(start, start + size);
    text = text.slice(start + size + 2);
  }
}

/** Gives the status line, the header lines in order of name, and the body. */
export async function exchange(port, method, path, headers, onData) {
  const socket = connect(port, "127.0.0.1").setEncoding("latin1");
  socket.setTimeout(20_000, () => socket.destroy(new Error(`No answer to ${method} ${path}.`)));
  const all = { host: "localhost", connection: "close", ...headers };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.write(`${method} ${path} HTTP/1.1\r\n${lines.join("")}\r\n`);

  let text = "";
  for await (const data of socket) {
    onData();
    text += data;
    if (/^\S+ 101 [^]*\r\n\r\n/.test(text)) break;
    // Hono's streamSSE sets this header, and so the socket stays open.
    const ending = method === "HEAD" ? "\r\n\r\n" : "\r\n0\r\n\r\n";
    if (/^connection: keep-alive/im.test(text) && text.endsWith(ending)) break;
  }
  const [head] = text.split("\r\n\r\n", 1);
  const rest = text.slice(head.length + 4);
  const [status, ...fields] = head.split("\r\n");
  return {
    status,
    headers: fields.map((field) => field.replace(/^[^:]+/, (name) => name.toLowerCase())).sort(),
    body: /^transfer-encoding: chunked/im.test(head) ? joinChunks(rest) : rest,
  };
}
