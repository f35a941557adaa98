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

export function offsetsOf(pattern: RegExp, code: string, from = 0): number[] {
  const search = new RegExp(pattern, "g");
  search.lastIndex = from;
  return Array.from(code.matchAll(search), (match) => match.index);
}

/** Where the next match of a sticky or global `pattern` ends. It allocates nothing. */
export function endOfMatch(pattern: RegExp, code: string, offset: number): number | undefined {
  pattern.lastIndex = offset;
  return pattern.test(code) ? pattern.lastIndex : undefined;
}

export function matchAt(pattern: RegExp, code: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(code);
}
