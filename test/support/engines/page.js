// A page that runs one module and reports by itself. A driver would add promises and timers to it.
import { text } from "node:stream/consumers";
import { serve } from "./loopback.js";

/** It keeps what it needs, since the module may replace any global. */
const HTML = `<!doctype html><link rel="icon" href="data:,"><body><script type="module">
  const { fetch, JSON } = globalThis;
  const problems = [];
  console.warn = console.error = (...args) => problems.push({ message: args.join(" ") });
  for (const type of ["error", "unhandledrejection"]) {
    addEventListener(type, (event) => problems.push(event));
  }
  const errors = () =>
    problems
      .filter((problem) => !problem.defaultPrevented)
      .map(({ error, reason, message }) => String(error ?? reason ?? message));
  let report;
  try {
    const result = await (await import("/app.js")).default;
    report = JSON.stringify({ result, errors: errors() });
  } catch (error) {
    report = JSON.stringify({ errors: [...errors(), String(error)] });
  }
  fetch("/report", { method: "POST", body: report });
</script>`;

const notFound = (_, response) => response.writeHead(404).end();

export async function servePage(script, handle = notFound, timeout) {
  let resolve, timer;
  const report = new Promise((fulfil, reject) => {
    resolve = fulfil;
    timer = setTimeout(reject, timeout, new Error(`The page did not report in ${timeout} ms.`));
  });
  const files = new Map([
    ["/", ["text/html", HTML]],
    ["/app.js", ["text/javascript", script]],
  ]);
  const server = await serve(async (request, response) => {
    if (request.url === "/report") {
      resolve(JSON.parse(await text(request)));
      response.end();
    } else if (files.has(request.url)) {
      const [type, body] = files.get(request.url);
      const headers = { "content-type": `${type}; charset=utf-8`, "cache-control": "no-store" };
      response.writeHead(200, headers).end(body);
    } else handle(request, response);
  });
  const close = () => (clearTimeout(timer), server.close());
  return { url: `http://127.0.0.1:${server.port}/`, report, close };
}
