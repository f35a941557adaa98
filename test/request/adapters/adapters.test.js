import { once } from "node:events";
import { Agent } from "node:http";
import { createRequestContext } from "keepctx/request";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { isCollected } from "../../support/programs.js";
import { APPS, CHUNK, CHUNKS, nameOf } from "../support/apps.js";
import { listen } from "../support/loopback.js";

const NAMES = ["a", "b", "c"];
const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;
const until = (check) => vi.waitFor(check, { timeout: 10_000, interval: 5 });
const forEach = (names, send) => Promise.all(names.map((name) => send(name)));

describe.each(Object.keys(APPS))("%s", (adapter) => {
  const isFetch = adapter === "fetch" || adapter === "hono";
  const seesErrors = adapter !== "express" && adapter !== "connect";

  async function start({ mounts = 1, weak, onStart, ...options } = {}) {
    const context = createRequestContext({ weak });
    const sights = [];
    const requests = [];
    const see = (name, place) => void sights.push({ name, place, seen: context.get("name") });
    const defaults = (request, id) => {
      const values = { name: nameOf(request), token: {} };
      const record = { name: values.name, id, endings: [], token: new WeakRef(values.token) };
      requests.push(record);
      onStart?.();
      context.onEnd(({ outcome, error }) => {
        see(record.name, "onEnd");
        record.endings.push({ outcome, message: error?.message });
      });
      return values;
    };
    const app = await APPS[adapter]({ context, options: { defaults, ...options }, see, mounts });
    // No request may inherit from the scope that the server was started in.
    const client = await context.run({ name: "server" }, () => listen(app));

    const reached = (names, ...places) =>
      until(() => {
        for (const name of names) {
          const visited = sights.filter((sight) => sight.name === name).map(({ place }) => place);
          expect(visited).toEqual(expect.arrayContaining(places));
        }
      });

    /** Each request came by `places`, saw only itself wherever it looked, and ended once. */
    async function verify(names, outcome, ...places) {
      await reached(names, ...places, "onEnd");
      client.hangUp();
      await new Promise((resolve) => app.close(resolve));
      expect(sights.filter(({ name, seen }) => name !== seen)).toEqual([]);
      const outcomes = requests.map(({ name, endings }) => [name, endings.map((e) => e.outcome)]);
      expect(outcomes.sort()).toEqual(names.map((name) => [name, [outcome]]).sort());
    }

    return { ...client, requests, sights, reached, verify };
  }

  test("slow chunked JSON", async () => {
    const { send, verify } = await start();
    await forEach(NAMES, async (name) => {
      const headers = { "content-type": "application/json" };
      const { body } = await send("/json", name, {
        headers,
        parts: ['{"name"', `:"${name}"`, "}"],
      });
      expect(JSON.parse(body)).toEqual({ name });
    });
    await verify(NAMES, "finished", "handler", ...(adapter === "koa" ? ["toJSON"] : []));
  });

  test("multipart uploads", async () => {
    const { send, verify } = await start();
    await forEach(NAMES, async (name) => {
      const headers = { "content-type": "multipart/form-data; boundary=edge" };
      const head = '--edge\r\ncontent-disposition: form-data; name="file"; filename="f"\r\n\r\n';
      const parts = [head, "file of ", name, "\r\n--edge--\r\n"];
      expect((await send("/upload", name, { headers, parts })).body).toContain(`file of ${name}`);
    });
    await verify(NAMES, "finished", "handler", ...(isFetch ? [] : ["data"]));
  });

  test("keep-alive, with an id for each request", async () => {
    const { send, requests, verify } = await start();
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    for (const [i, name] of NAMES.entries()) {
      const { headers, body, reused } = await send("/wait/1", name, { agent });
      expect([body, reused]).toEqual([name, i > 0]);
      // On Bun, Hono's server sends chunks with or without keepctx.
      if (adapter !== "hono" || !globalThis.Bun) expect(headers["content-length"]).toBe("1");
      expect(headers["x-request-id"]).toMatch(UUID);
      expect(headers["x-request-id"]).toBe(requests[i].id);
    }
    expect(new Set(requests.map(({ id }) => id)).size).toBe(NAMES.length);
    await verify(NAMES, "finished", "handler");
  });

  test("pipelined requests, and listeners on the request and response", async () => {
    const { pipeline, reached, verify } = await start();
    const socket = pipeline(NAMES.map((name, i) => [`/wait/${30 - i * 10}`, name]));
    await until(() => expect(socket.received).toMatch(/\r\na[^]*\r\nb[^]*\r\nc(\r\n0\r\n\r\n)?$/));
    const events = ["request end", "request close", "response finish", "response close"];
    if (!isFetch) await reached(NAMES, ...events);
    await verify(NAMES, "finished", "handler", ...(adapter === "fastify" ? ["onResponse"] : []));
  });

  // A Fetch handler learns of a disconnect only from its server, and this one tells no queued request.
  test.skipIf(adapter === "fetch")("pipelined requests that never get the socket", async () => {
    const { pipeline, reached, verify } = await start();
    const warn = vi.spyOn(process, "emitWarning");
    onTestFinished(() => warn.mockRestore());
    const names = Array.from({ length: 20 }, (_, i) => `r${i}`);
    const socket = pipeline(names.map((name, i) => [i % 2 ? "/wait/0" : "/hang", name]));
    await reached(names, "handler");
    socket.destroy();
    await verify(names, "aborted");
    expect(warn).not.toHaveBeenCalled();
  });

  test("streamed responses", async () => {
    const { send, verify } = await start();
    await forEach(NAMES, async (name) => {
      const { body, headers } = await send("/stream/whole", name);
      expect(body.length).toBe(CHUNK.length * CHUNKS);
      expect(headers["x-request-id"]).toMatch(UUID);
    });
    await verify(NAMES, "finished", "chunk");
  });

  test("a stream that breaks", async () => {
    const { send, requests, verify } = await start();
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    await forEach(NAMES, (name) => expect(send("/stream/broken", name)).rejects.toThrow());
    await verify(NAMES, "failed", "chunk");
    log.mockRestore();
    for (const { name, endings } of requests) expect(endings[0].message).toBe(name);
  });

  test("handler errors", async () => {
    const { send, requests, verify } = await start();
    // A wrapper passes the error on, to a server that answers outside the scope.
    const isWrapper = adapter === "node" || adapter === "fetch";
    await forEach(NAMES, async (name) => {
      const { status, headers } = await send("/throw", name);
      expect(status).toBe(500);
      if (adapter !== "fetch") expect(headers["x-request-id"]).toMatch(UUID);
    });
    await verify(NAMES, "failed", ...(isWrapper ? [] : ["error"]));
    for (const { name, endings } of requests) {
      expect(endings[0].message).toBe(seesErrors ? name : undefined);
    }
  });

  test.each(["destroy", "resetAndDestroy"])("a client's %s before the response", async (cut) => {
    const { open, reached, verify } = await start();
    const pending = NAMES.map((name) => open("/hang", name).end());
    await reached(NAMES, "handler");
    for (const req of pending) req.socket[cut]();
    await verify(NAMES, "aborted", isFetch ? "abort" : "response close");
  });

  // On Deno, this server aborts the signal only after the handler has failed.
  test.skipIf(adapter === "fetch" && globalThis.Deno)(
    "a client that leaves during its upload",
    async () => {
      const { open, requests, verify } = await start();
      const headers = { "content-type": "application/json" };
      const pending = NAMES.map((name) => open("/json", name, { method: "POST", headers }));
      for (const req of pending) req.write("{");
      await until(() => expect(requests).toHaveLength(NAMES.length));
      for (const req of pending) req.destroy();
      await verify(NAMES, "aborted");
    },
  );

  test("a client that leaves during a stream", async () => {
    const { open, verify } = await start();
    await forEach(NAMES, async (name) => {
      const [res] = await once(open("/stream/endless", name).end(), "response");
      await once(res, "data");
      res.destroy();
    });
    await verify(NAMES, "aborted", "chunk", "release");
  });

  test("mounted twice", async () => {
    const { send, requests, verify } = await start({ mounts: 2 });
    expect((await send("/wait/1", "a")).headers["x-request-id"]).toBe(requests[0].id);
    await send("/stream/whole", "b");
    await verify(["a", "b"], "finished");
  });

  test("an id from a header", async () => {
    const offer = async ({ send }, id) =>
      (await send("/wait/0", "a", { headers: { "x-trace": id, "x-request-id": id } })).headers;
    expect((await offer(await start(), "abc"))["x-request-id"]).toMatch(UUID);

    const trusting = await start({ idHeader: "X-Trace", generateId: (r) => `for-${nameOf(r)}` });
    for (const id of ["abc-1.2:3", "x".repeat(128)]) {
      expect((await offer(trusting, id))["x-trace"]).toBe(id);
    }
    for (const id of ["", "a b", "<b>", 'a"', "é", "x".repeat(129), ["a", "b"]]) {
      expect((await offer(trusting, id))["x-trace"]).toBe("for-a");
    }
    const silent = await start({ idHeader: "x-trace", echoHeader: false });
    expect(Object.values(await offer(silent, "abc"))).not.toContain("abc");
    expect(silent.requests[0].id).toBe("abc");
  });

  test("ended scopes are collected while the server runs", async () => {
    const { send, open, pipeline, reached, requests } = await start();
    await send("/wait/1", "plain");
    await send("/stream/whole", "stream");
    await send("/throw", "error");
    const headers = { "content-type": "application/json" };
    await send("/json", "json", { headers, parts: ["{", "}"] });
    const cut = [open("/hang", "cut").end(), pipeline(NAMES.map((name) => ["/wait/1", name]))];
    await reached(["cut"], "handler");
    await reached(NAMES, "onEnd");
    for (const connection of cut) connection.destroy();
    await reached(["cut"], "onEnd");

    expect(requests).toHaveLength(8);
    // Node's cache of the date has a timer, which holds the scope it was made in for a second.
    await until(async () => {
      for (const { name, token } of requests) expect(await isCollected(token), name).toBe(true);
    });
  });

  test("with weak, scopes last to their end, and are collected despite a timer", async () => {
    const timers = [];
    onTestFinished(() => timers.forEach(clearTimeout));
    const onStart = () =>
      timers.push(
        setTimeout(() => {}, 1e6),
        setTimeout(globalThis.gc, 5),
      );
    const { send, reached, requests, sights } = await start({ weak: true, onStart });
    await send("/wait/30", "plain");
    await send("/stream/whole", "stream");
    await reached(["plain", "stream"], "onEnd");

    for (const { name, place, seen } of sights) expect(seen, place).toBe(name);
    await until(async () => {
      for (const { name, token } of requests) expect(await isCollected(token), name).toBe(true);
    });
  });
});
