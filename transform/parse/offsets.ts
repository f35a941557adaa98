/** How many of the ascending `offsets` are less than `limit`. */
export function countBelow(offsets: number[], limit: number): number {
  let low = 0;
  for (let high = offsets.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (offsets[middle]! < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const offsetsOf = (pattern: RegExp, code: string): number[] =>
  Array.from(code.matchAll(new RegExp(pattern, "g")), (match) => match.index);

/** Where the next match of a sticky or global `pattern` ends. It allocates nothing. */
export function endOfMatch(pattern: RegExp, code: string, offset: number): number | undefined {
  pattern.lastIndex = offset;
  return pattern.test(code) ? pattern.lastIndex : undefined;
}

export function matchAt(pattern: RegExp, code: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(code);
}
