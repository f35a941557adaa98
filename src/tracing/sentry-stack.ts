// The polyfill is part of the app's bundle, and on the stack of every script's callbacks. Sentry's
// filters would take those scripts' errors for the app's. A minifier leaves no name to go by, so
// the polyfill's stack frames are known by where they lie.
import type { StackFrame, StackParser } from "@sentry/core";
import { shared } from "../core/slot.js";
import { carry } from "../helper/thenable.js";

type Range = [start: StackFrame, end: StackFrame];

/** Gives a parser that leaves out the polyfill's frames. */
export function withoutPolyfill(parse: StackParser): StackParser {
  let ranges: Range[] | undefined;
  function isPolyfill(line: string, index: number, lines: string[]): boolean {
    // WebKit shows a proxy as a frame of its own, under the trap's.
    const [frame] = parse(line === "@[native code]" ? (lines[index - 1] ?? "") : line);
    return !!frame && ranges!.some((range) => isWithin(frame, range));
  }
  return (stack, ...options) => {
    // The polyfill may load after Sentry.
    ranges ??= findRanges(parse);
    // Lines go ahead of parsing, as the parser drops Sentry's own frame only if that is the last.
    const kept = ranges && stack.split("\n").filter((...line) => !isPolyfill(...line));
    return parse(kept?.join("\n") ?? stack, ...options);
  };
}

function findRanges(parse: StackParser): Range[] | undefined {
  const [start, end] = shared.polyfillBounds?.map((stack = "") => parse(stack).at(-1)) ?? [];
  if (!start || !end) return undefined;
  return [[start, end], ...standInFrames(parse).map((frame): Range => [frame, frame])];
}

/** The stand-in for a thenable lies outside the polyfill's file, so one is called to find it. */
function standInFrames(parse: StackParser): StackFrame[] {
  let stack = "";
  const thenable = { then: () => void (stack = new Error().stack ?? "") };
  (carry(thenable) as PromiseLike<void>).then();
  // Not by depth: an engine drops the outer frames of a deep stack.
  const caller = parse(new Error().stack ?? "").at(-2);
  if (!caller) return [];
  const frames = parse(stack);
  const here = frames.findLastIndex((frame) => isWithin(frame, [caller, caller])) + 1;
  return frames.slice(here + 1, -1);
}

const isWithin = (frame: StackFrame, [start, end]: Range): boolean =>
  isInOrder(start, frame) && isInOrder(frame, end);

/** False for a frame with no position. */
const isInOrder = (a: StackFrame, b: StackFrame): boolean =>
  a.filename === b.filename &&
  (a.lineno! < b.lineno! || (a.lineno === b.lineno && a.colno! <= b.colno!));
