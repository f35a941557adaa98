// The oracle is the same logger without keepctx.
import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { requestMixin } from "keepctx/pino";
import { createRequestContext } from "keepctx/request";
import { addRequestFields } from "keepctx/winston";
import pino from "pino";
import winston from "winston";
import { awkwardValues, explode } from "./support/values.js";

const context = createRequestContext();
const { format } = winston;
const MESSAGE = Symbol.for("message");
const hidden = new WeakMap();

class Declined extends Error {
  #reason = "expired";
  password = "hunter2";
  constructor(message) {
    super(message);
    fixStack(this);
  }
  get code() {
    return this.#reason;
  }
  toJSON() {
    return { ...this, text: this.message, reason: this.#reason };
  }
}

class Notice {
  #text = "private";
  password = "hunter2";
  get message() {
    return this.#text;
  }
  set message(text) {
    this.#text = text;
  }
  get code() {
    return hidden.get(this);
  }
  toString() {
    return this.#text;
  }
  toJSON() {
    return this;
  }
  mask() {
    this.password = "*".repeat(this.#text.length);
  }
}

const plain = (more) => ({ message: "text", password: "hunter2", ...more });
const withGetter = (key, get) => Object.defineProperty(plain(), key, { get, enumerable: true });
const hide = (entry) => (hidden.set(entry, "kept aside"), entry);
const fixStack = (error) => Object.defineProperty(error, "stack", { value: "here" });

const entries = {
  text: () => "text",
  null: () => null,
  plain,
  frozen: () => Object.freeze(plain()),
  "frozen error": () => Object.freeze(new Declined("no")),
  "no prototype": () => Object.assign(Object.create(null), plain()),
  inherited: () => Object.create(plain()),
  "own __proto__": () => JSON.parse('{ "message": "text", "__proto__": { "a": 1 } }'),
  "own getter": () =>
    hide(
      withGetter("code", function () {
        return hidden.get(this);
      }),
    ),
  "own toJSON": () =>
    hide(
      plain({
        toJSON() {
          return [hidden.get(this), this.message];
        },
      }),
    ),
  "throwing getter": () => withGetter("broken", explode),
  error: () => fixStack(new RangeError("no", { cause: "why" })),
  "aggregate error": () => fixStack(new AggregateError([1], "no")),
  DOMException: () => fixStack(new DOMException("no", "AbortError")),
  "error as message": () => ({ message: new Declined("no") }),
  "error with private fields": () => new Declined("no"),
  "instance with private fields": () => hide(new Notice()),
  map: () => Object.assign(new Map([[1, 2]]), plain()),
  date: () => new Date(0),
  URL: () => new URL("https://example.com/"),
  array: () => [1, 2],
  bytes: () => new Uint8Array(2),
  proxy: () => new Proxy(plain(), {}),
  "masking proxy": () =>
    new Proxy(plain(), { get: (to, key) => (key === "password" ? "*" : to[key]) }),
  "proxy that makes up values": () =>
    new Proxy({}, { get: (to, key) => (key === "message" ? "made up" : to[key]) }),
  "proxy that lists no keys": () => new Proxy(plain(), { ownKeys: explode }),
};

const step = (change) => format((info) => (change(info), info))();
const formats = {
  json: format.json(),
  simple: format.simple(),
  logstash: format.logstash(),
  errors: format.combine(format.errors({ stack: true, cause: true }), format.json()),
  splat: format.combine(format.splat(), format.json()),
  edited: format.combine(
    format.timestamp({ format: () => "noon" }),
    format.label({ label: "app", message: true }),
    step((info) => delete info.password),
    format.json(),
  ),
  masked: format.combine(
    step((info) => info.mask?.()),
    format.json(),
  ),
  stringified: format.printf((info) => JSON.stringify(info)),
  members: format.printf((info) =>
    inspect([info.message, info.name, info.code, info.stack, info.size, info.get?.(1)]),
  ),
  kind: format.printf((info) => [info instanceof Error, info.constructor?.name, info].join()),
  names: format.printf((info) =>
    Object.getOwnPropertyNames(info)
      .filter((key) => key !== "added")
      .join(),
  ),
};

/** Each opens a logger that pushes to `lines`, with the store's `added` or without keepctx. */
const loggers = {};
for (const [name, chosen] of Object.entries(formats)) {
  const log = (lines) => (info, done) => (lines.push(info[MESSAGE]), done());
  const open = (options) => (lines, isOurs) => {
    const transports = new winston.Transport({ log: log(lines), format: options.inTransport });
    const logger = winston.createLogger({ format: options.inLogger, transports });
    return isOurs ? addRequestFields(logger, context, ["added"]) : logger;
  };
  loggers[`winston, ${name}`] = open({ inLogger: chosen });
  loggers[`winston, ${name} in a transport`] = open({
    inLogger: step(() => {}),
    inTransport: chosen,
  });
}
for (const [name, options] of Object.entries({
  plain: {},
  serializing: { serializers: { added: (value) => value.toString() } },
  redacting: { redact: ["password", "*.id"] },
})) {
  loggers[`pino, ${name}`] = (lines, isOurs) => {
    const mixin = isOurs ? { mixin: requestMixin(context, ["added"]) } : {};
    return pino(
      { base: null, timestamp: false, ...options, ...mixin },
      { write: (line) => lines.push(line) },
    );
  };
}

const calls = {
  alone: (logger, entry) => logger.info(entry),
  "with a level": (logger, entry) =>
    logger.log ? logger.log("info", entry) : logger.info(entry, "text"),
  "as meta": (logger, entry) => logger.info("text", entry),
  "as splat": (logger, entry) => logger.info("%s and %j", "one", entry, { extra: 1 }),
  "in a child": (logger, entry) => logger.child({ a: 1 }).child({ b: 2 }).info(entry),
};

/** Gives the lines, or `undefined` if logging threw. */
async function write(open, isOurs, added, call) {
  const lines = [];
  const logger = open(lines, isOurs);
  await new Promise(setImmediate);
  try {
    context.run({ added }, () => void call(logger));
    return lines;
  } catch {
    return undefined;
  }
}

const withoutAdded = (line) =>
  line?.replace(/"added":"r1",|,"added":"r1"| \{"added":"r1"\}$|"added":"r1"/, "");

for (const [name, open] of Object.entries(loggers)) {
  test(`${name}: only the added field differs, and no entry keeps it`, async () => {
    let compared = 0;
    for (const [kind, make] of Object.entries(entries)) {
      for (const [how, call] of Object.entries(calls)) {
        const expected = await write(open, false, "r1", (logger) => call(logger, make()));
        if (!expected?.length) continue;
        const entry = make();
        const actual = await write(open, true, "r1", (logger) => call(logger, entry));
        const label = `${kind}, ${how}`;
        assert.deepEqual([label, actual?.map(withoutAdded)], [label, expected]);
        assert.doesNotMatch(inspect(entry, { showHidden: true }), /r1/, label);
        compared++;
      }
    }
    assert.ok(compared > 80, `${compared} compared`);
  });

  test(`${name}: no value in the store loses a line`, async () => {
    for (const [kind, value] of Object.entries(awkwardValues)) {
      const lines = await write(open, true, value, (logger) => logger.info("text"));
      assert.equal(lines?.length, 1, kind);
    }
  });
}

test("winston: an entry with private fields gets the field, and is left as it was", async () => {
  for (const entry of [new Declined("no"), new Notice()]) {
    const [line] = await write(loggers["winston, edited"], true, "r1", (log) => log.info(entry));
    assert.equal(JSON.parse(line).added, "r1");
    assert.deepEqual([entry.password, "timestamp" in entry], ["hunter2", false]);
  }
});

test("winston: as much of a value is written as JSON can hold", async () => {
  const shared = { id: 1n };
  for (const [value, expected] of [
    [awkwardValues.circular, { id: 1, self: "[Circular]" }],
    [
      [shared, shared],
      [{ id: "1" }, { id: "1" }],
    ],
    [awkwardValues["throwing getter"], undefined],
  ]) {
    const [line] = await write(loggers["winston, json"], true, value, (log) => log.info("text"));
    assert.deepEqual(JSON.parse(line).added, expected);
  }
});

test("pino: a serializer gets the very value, whatever JSON would make of it", async () => {
  const value = withGetter("broken", explode);
  value.toString = () => "readable";
  const [line] = await write(loggers["pino, serializing"], true, value, (log) => log.info("text"));
  assert.equal(JSON.parse(line).added, "readable");
});

for (const name of ["winston, json", "pino, plain"]) {
  test(`${name}: a child's binding comes first`, async () => {
    const call = (logger) => logger.child({ added: "own" }).info("text");
    const open = loggers[name];
    assert.deepEqual(await write(open, true, "r1", call), await write(open, false, "r1", call));
  });
}
