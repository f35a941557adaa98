import { ABORTED, end, failed, type Carrier, type Ending, type Scope } from "./scope.js";

type Chunk = Uint8Array<ArrayBuffer>;
type Read = Promise<ReadableStreamReadResult<Chunk>>;

/** Gives a body that reads `source` inside the scope, and ends the scope when it is done. */
export async function followBody(
  carrier: Carrier,
  scope: Scope,
  source: ReadableStream<Chunk> | null,
  ending: Ending,
  isHead: boolean,
): Promise<BodyInit | null> {
  if (!source) {
    end(carrier, scope, ending);
    return null;
  }

  const reader = source.getReader();
  const read = () => carrier.run(scope, () => reader.read());
  const cancel = (reason: unknown, how: Ending) => {
    const cancelled = carrier.run(scope, () => reader.cancel(reason));
    end(carrier, scope, how);
    return cancelled;
  };

  const first = read();
  const second = first.then(read);
  const whole = await wholeBody(first, second);
  if (whole) {
    end(carrier, scope, ending);
    return whole;
  }
  // The stream may fail while nobody reads it.
  reader.closed.catch((error) => end(carrier, scope, failed(error)));
  if (isHead) {
    // No server reads this body, and not all of them cancel it.
    cancel(undefined, ending).catch(() => {});
    return null;
  }

  const ahead = [first, second];
  return new ReadableStream<Chunk>(
    {
      async pull(controller) {
        const { done, value } = await (ahead.shift() ?? read());
        if (!done) return controller.enqueue(value);
        end(carrier, scope, ending);
        controller.close();
      },
      cancel: (reason) => cancel(reason, scope.failure ?? ABORTED),
    },
    { highWaterMark: 0 },
  );
}

/**
 * A server can give the length of bytes, but not of a stream, and a response does not tell which
 * it was made from. So a body that is over after one chunk, with no waiting, is passed on as bytes.
 */
function wholeBody(first: Read, second: Read): Promise<Chunk | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve);
    const settle = (bytes?: Chunk) => (clearTimeout(timer), resolve(bytes));
    Promise.all([first, second]).then(
      ([{ value = new Uint8Array() }, { done }]) =>
        settle(done && ArrayBuffer.isView(value) ? value : undefined),
      () => settle(),
    );
  });
}
