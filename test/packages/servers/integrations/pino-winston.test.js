import assert from "node:assert/strict";
import { once } from "node:events";
import { Writable } from "node:stream";
import { describe, test } from "node:test";
import { requestMixin } from "keepctx/pino";
import { createRequestContext } from "keepctx/request";
import { addRequestFields } from "keepctx/winston";
import pino from "pino";
import winston from "winston";
import { FORGERY, inScopes } from "./support/tasks.js";

const context = createRequestContext();
const { format } = winston;

/** Takes one line for each turn of the event loop. `lines()` waits for all, and parses them. */
function slowSink() {
  let text = "";
  const stream = new Writable({
    highWaterMark: 1,
    write: (chunk, _, done) => ((text += chunk), setImmediate(done)),
  });
  const parse = () =>
    text
      .trimEnd()
      .split(/\r|\n/)
      .map((line) => JSON.parse(line));
  return { stream, lines: () => once(stream.end(), "finish").then(parse) };
}

function openPino(keys) {
  const { stream, lines } = slowSink();
  const options = { base: null, timestamp: false, messageKey: "message" };
  return { logger: pino({ ...options, mixin: requestMixin(context, keys) }, stream), lines };
}

/** winston's own stream transport never pushes back, so this one waits for the sink. */
function plainWinston(...formats) {
  const { stream, lines } = slowSink();
  const log = (info, done) => stream.write(`${info[Symbol.for("message")]}\n`, done);
  const logger = winston.createLogger({
    format: format.combine(...formats, format.json()),
    transports: new winston.Transport({ log }),
  });
  const flush = async () => {
    while (logger.writableLength || logger.readableLength || logger.transports[0].writableLength) {
      await new Promise(setImmediate);
    }
  };
  return { logger, lines: () => flush().then(lines) };
}

function openWinston(keys, ...formats) {
  const { logger, lines } = plainWinston(...formats);
  return { logger: addRequestFields(logger, context, keys), lines };
}

const withoutLevel = (lines) => lines.map(({ level: _level, ...rest }) => rest);

for (const [name, open] of Object.entries({ pino: openPino, winston: openWinston })) {
  describe(name, () => {
    test("each line has the chosen keys of its own scope, under backpressure", async () => {
      const { logger, lines } = open(["requestId", "user", "unset"]);
      await inScopes(context, 200, (id) => logger.info(id));
      const written = withoutLevel(await lines());
      assert.equal(new Set(written.map((line) => line.message)).size, 200);
      for (const { message, ...fields } of written) {
        assert.deepEqual(fields, { requestId: message, user: `user of ${message}` });
      }
    });

    test("a child's lines have the scope they are written in, not made in", async () => {
      const { logger, lines } = open(["requestId"]);
      const child = context.run({ requestId: "maker" }, () =>
        logger.child({ a: 1 }).child({ b: 2 }),
      );
      await inScopes(context, 200, (id) => child.info(id));
      const written = withoutLevel(await lines());
      assert.equal(written.length, 200);
      for (const { message, ...fields } of written) {
        assert.deepEqual(fields, { a: 1, b: 2, requestId: message });
      }
    });

    test("a line has the values of its moment, and its own fields come first", async () => {
      const { logger, lines } = open(["user"]);
      logger.info("outside");
      context.run({ user: 0 }, () => {
        logger.info("first");
        logger.info({ message: "own", user: "given", extra: true });
        context.set("user", null);
        logger.info("second");
      });
      assert.deepEqual(withoutLevel(await lines()), [
        { message: "outside" },
        { message: "first", user: 0 },
        { message: "own", user: "given", extra: true },
        { message: "second", user: null },
      ]);
    });

    test("an object that every request logs gets no request's values", async () => {
      const { logger, lines } = open(["requestId"]);
      const shared = { message: "shared" };
      await inScopes(context, 100, () => logger.info(shared));
      assert.equal(new Set((await lines()).map((line) => line.requestId)).size, 100);
      assert.ok(!("requestId" in shared));
    });

    test("any key can be logged under another name, and line breaks stay text", async () => {
      const { logger, lines } = open({ ["__proto__"]: "proto", toString: "text", user: "user.id" });
      context.run({ ["__proto__"]: { admin: true }, user: FORGERY }, () => logger.info("hello"));
      assert.deepEqual(withoutLevel(await lines()), [
        { message: "hello", proto: { admin: true }, "user.id": FORGERY },
      ]);
    });

    test("keys must be chosen, and have usable names", () => {
      const bad = [undefined, "user", new Set(["user"]), [1], { user: true }, [""]];
      for (const keys of [...bad, ["__proto__"], { user: "constructor" }]) {
        assert.throws(() => open(keys), { code: "KEEPCTX_BAD_ARGUMENT" });
      }
    });
  });
}

describe("winston alone", () => {
  test("a format that reads the scope gets another request's in the same test", async () => {
    const read = format((info) => ({ ...info, requestId: context.get("requestId") }));
    const { logger, lines } = plainWinston(read());
    await inScopes(context, 200, (id) => logger.info(id));
    assert.ok((await lines()).some((line) => line.requestId !== line.message));
  });

  for (const formats of [[], [format.errors({ stack: true, cause: true })], [format.splat()]]) {
    test(`lines are otherwise unchanged, with ${JSON.stringify(formats)}`, async () => {
      const errors = [
        new RangeError("plain", { cause: "why" }),
        Object.assign(new Error("coded"), { code: "E_CODE" }),
        new DOMException("stopped", "AbortError"),
      ];
      const describeError = format((info) =>
        info instanceof Error ? { ...info, seen: [info.name, info.code, info.stack] } : info,
      );
      const write = ({ logger, lines }) => {
        context.run({ requestId: "r" }, () => {
          for (const error of errors) logger.error(error).child({}).error(error);
          logger.info("%s and %d", "one", 2).log("warn", "text", { meta: 1 }).info(null);
        });
        return lines();
      };
      const all = [...formats, describeError()];
      const expected = (await write(plainWinston(...all))).map((line) => ({
        ...line,
        requestId: "r",
      }));
      assert.deepEqual(await write(openWinston(["requestId"], ...all)), expected);
    });
  }

  test("a child made earlier is covered, and cannot be passed itself", async () => {
    const { logger, lines } = plainWinston();
    const child = logger.child({});
    assert.throws(() => addRequestFields(child, context, ["user"]), /createLogger/);
    addRequestFields(logger, context, ["user"]);
    context.run({ user: "ada" }, () => child.info("hello"));
    assert.deepEqual(withoutLevel(await lines()), [{ message: "hello", user: "ada" }]);
  });
});

test("pino takes the live view as a child's bindings", async () => {
  const { logger, lines } = openPino([]);
  context.run({ requestId: "r" }, () => logger.child(context.use()).info("hello"));
  assert.deepEqual(withoutLevel(await lines()), [{ message: "hello", requestId: "r" }]);
});

test("a wrong context or logger is refused", () => {
  const refused = { code: "KEEPCTX_BAD_ARGUMENT" };
  assert.throws(() => requestMixin(["user"]), refused);
  assert.throws(() => addRequestFields(context, context, ["user"]), refused);
});
