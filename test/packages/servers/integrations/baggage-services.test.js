import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { after, test } from "node:test";
import { FORGERY } from "./support/tasks.js";

async function startService(...args) {
  const child = fork(`${import.meta.dirname}/support/service.js`, args);
  after(() => child.disconnect());
  const receive = async () => (await once(child, "message"))[0];
  return { url: await receive(), spans: () => (child.send("spans"), receive()) };
}

const back = await startService();
const front = await startService(back.url);

/** The front service puts `values` in its store, and then calls the back one. */
async function call(values, headers) {
  const body = JSON.stringify(values);
  return (await fetch(front.url, { method: "POST", body, headers })).json();
}

test("a listed key reaches the next process, and the spans of both", async () => {
  const tenants = Array.from({ length: 50 }, (_, index) => `t${index}`);
  const answers = await Promise.all(tenants.map((tenant) => call({ tenant })));
  const [frontSpans, backSpans] = [await front.spans(), await back.spans()];

  answers.forEach(({ received, next }, index) => {
    const tenant = tenants[index];
    assert.equal(next.headers.baggage, `tenant=${tenant}`);
    assert.deepEqual(next.received, { tenant, requestId: next.received.requestId });

    const traceId = next.headers.traceparent.split("-")[1];
    const workIn = (spans) =>
      spans
        .filter((span) => span.traceId === traceId && span.name === "work")
        .map((span) => span.attributes);
    assert.deepEqual(workIn(frontSpans), [
      { "request.id": received.requestId, "tenant.id": tenant },
    ]);
    assert.deepEqual(workIn(backSpans), [
      { "request.id": next.received.requestId, "tenant.id": tenant },
    ]);
  });
});

test("other keys, and metadata, are neither accepted nor passed on", async () => {
  const offered = "role=admin,tenant=acme;note=1,__proto__=x,constructor=x,requestId=forged";
  const { received, baggage, next } = await call({}, { baggage: offered });
  assert.deepEqual(Object.keys(received).sort(), ["requestId", "tenant"]);
  assert.equal(received.tenant, "acme");
  assert.notEqual(received.requestId, "forged");
  assert.deepEqual(baggage, [["tenant", { value: "acme" }]]);
  assert.equal(next.headers.baggage, "tenant=acme");
});

test("the store decides what is passed on", async () => {
  const sent = async (tenant) =>
    (await call({ tenant }, { baggage: "tenant=old" })).next.headers.baggage;
  assert.equal(await sent("new"), "tenant=new");
  assert.equal(await sent(null), undefined);
});

test("line breaks and separators arrive as text", async () => {
  const { next } = await call({ tenant: FORGERY });
  assert.equal(next.received.tenant, FORGERY);
  assert.deepEqual(next.baggage, [["tenant", { value: FORGERY }]]);
  assert.equal(next.headers["x-admin"], undefined);
});

test("a value of up to 256 characters is accepted", async () => {
  const offer = (tenant) => call({}, { baggage: `tenant=${encodeURIComponent(tenant)}` });
  assert.equal((await offer("€".repeat(256))).next.received.tenant, "€".repeat(256));
  const { received, baggage, next } = await offer("x".repeat(257));
  assert.deepEqual([received.tenant, baggage, next.headers.baggage], [undefined, [], undefined]);
});

test("what cannot travel is left out, and the call goes on", async () => {
  for (const tenant of ["x".repeat(257), "\ud800", 1, { id: 1 }]) {
    assert.equal((await call({ tenant })).next.headers.baggage, undefined);
  }
  assert.equal((await call({}, { baggage: "tenant=%E0%A4%A,=,;" })).received.tenant, undefined);
});
