import assert from "node:assert/strict";
import { test } from "node:test";
import {
  defaultTextMapGetter,
  defaultTextMapSetter,
  propagation,
  ROOT_CONTEXT,
} from "@opentelemetry/api";
import { W3CBaggagePropagator } from "@opentelemetry/core";
import { build } from "esbuild";
import { requestBaggage } from "keepctx/baggage";
import { W3CBaggagePropagator as W3CBaggagePropagator1 } from "otel-core-1";
import { context } from "./support/app.js";
import { awkwardValues } from "./support/values.js";

test("baggage travels under its other name, in plain and in Fetch headers", () => {
  const keys = { ["__proto__"]: "proto", user: "user.id" };
  const baggage = requestBaggage(context, keys, new W3CBaggagePropagator());
  const values = { ["__proto__"]: "p", user: "ada" };
  const headers = {};
  context.run(values, () => baggage.inject(ROOT_CONTEXT, headers, defaultTextMapSetter));
  assert.deepEqual(headers, { baggage: "proto=p,user.id=ada" });
  assert.deepEqual(baggage.fields(), ["baggage"]);
  for (const carrier of [headers, new Headers(headers)])
    assert.deepEqual(baggage.read(carrier), values);
  for (const carrier of [{}, new Headers(), undefined]) assert.deepEqual(baggage.read(carrier), {});
});

for (const [major, Propagator] of [
  [1, W3CBaggagePropagator1],
  [2, W3CBaggagePropagator],
]) {
  const baggage = requestBaggage(context, ["tenant", "plan", "user"], new Propagator());

  test(`core ${major}: a malformed entry is skipped, with its header at worst`, () => {
    const escapes = ["%", "50%", "%zz", "%E0%A4%A", "%ED%A0%80", "%C0%80", "%FF"];
    const shapes = ["", " ", "=", ";", ";%", "plan", "=x", "__proto__=x", "a=b=c", "a=\xff"];
    const long = [257, 5000, 100_000].map((length) => `plan=${"x".repeat(length)}`);
    const bad = [...escapes.flatMap((text) => [`plan=${text}`, `${text}=x`]), ...shapes, ...long];
    for (const entry of bad) {
      const entries = ["tenant=a%2Cb;off=50%", entry, "user=ada"];
      const text = entries.join();
      // Core 1 gives up on the whole header at a bad escape.
      const isLost = major === 1 && /^[^;]*%/.test(entry);
      const expected = isLost ? {} : { tenant: "a,b", user: "ada" };
      const carriers = [text, entries].map((value) => ({ baggage: value }));
      for (const headers of [...carriers, new Headers({ baggage: text })]) {
        assert.deepEqual(baggage.read(headers), expected, entry.slice(0, 20));
      }
      const extracted = baggage.extract(ROOT_CONTEXT, carriers[0], defaultTextMapGetter);
      assert.deepEqual(
        propagation.getBaggage(extracted)?.getAllEntries() ?? [],
        Object.entries(expected).map(([name, value]) => [name, { value }]),
      );
    }
  });

  test(`core ${major}: a flood of entries, or a header that is no text, is survived`, () => {
    const flood = `user=ada${",a=%,b=1".repeat(2000)}`;
    assert.deepEqual(baggage.read({ baggage: flood }), major === 1 ? {} : { user: "ada" });
    for (const value of Object.values(awkwardValues)) {
      assert.deepEqual(baggage.read({ baggage: value }), {});
    }
  });

  test(`core ${major}: a value that cannot travel stays behind alone`, () => {
    for (const plan of [...Object.values(awkwardValues), "\udc00x", "x".repeat(257)]) {
      const headers = {};
      context.run({ tenant: "😀\r\n", plan, user: "ada" }, () =>
        baggage.inject(ROOT_CONTEXT, headers, defaultTextMapSetter),
      );
      assert.deepEqual(headers, { baggage: "tenant=%F0%9F%98%80%0D%0A,user=ada" });
    }
  });
}

test("baggage needs keys and a propagator", () => {
  const refused = { code: "KEEPCTX_BAD_ARGUMENT" };
  assert.throws(() => requestBaggage(context, undefined, new W3CBaggagePropagator()), refused);
  assert.throws(() => requestBaggage(context, ["user"]), refused);
  assert.throws(() => requestBaggage(context, ["\ud800"], new W3CBaggagePropagator()), refused);
});

test("a browser bundle of the context manager holds nothing of the server layer", async () => {
  const bundle = async (contents) => {
    const stdin = { contents, resolveDir: import.meta.dirname };
    return (await build({ stdin, bundle: true, write: false })).outputFiles[0].text;
  };
  const serverLayer = /\/\/ src\/request\/|keepctx\.request|requestId|parseKeys|createPicker/;
  assert.doesNotMatch(await bundle(`export * from "keepctx/opentelemetry"`), serverLayer);
  for (const entry of ["request", "spans", "baggage"]) {
    assert.match(await bundle(`export * from "keepctx/${entry}"`), serverLayer);
  }
});
