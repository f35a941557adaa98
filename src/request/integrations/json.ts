import { attempt } from "../outcome.js";

/** The paths through a graph with many cycles are too many to walk. */
const MAX_PARTS = 10_000;

/** Gives `value` if JSON can hold it, else the nearest that it can, or `undefined` if reading throws. */
export function toSerializable(value: unknown): unknown {
  if (attempt(() => (JSON.stringify(value), true))) return value;
  const path: unknown[] = [];
  let parts = 0;
  function replace(this: unknown, _key: string, part: unknown) {
    if (++parts > MAX_PARTS) return undefined;
    path.length = path.indexOf(this) + 1;
    if (path.includes(part)) return "[Circular]";
    path.push(part);
    return typeof part === "bigint" ? String(part) : part;
  }
  return attempt(() => JSON.parse(JSON.stringify(value, replace)));
}
