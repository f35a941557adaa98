/** Like `fail`, but a `TypeError`, which is what Node and the TC39 draft throw for bad arguments. */
export function refuse(code: string, name: string, expected: string, value: unknown): never {
  const given = value === null ? "null" : Array.isArray(value) ? "an array" : typeof value;
  throw Object.assign(new TypeError(`${name} must be ${expected}, not ${given}.`), { code });
}

/** Callers such as Express tell callbacks apart by their number of parameters. */
export const withLengthOf = <F extends Function>(original: Function, wrapper: F): F =>
  Object.defineProperty(wrapper, "length", { value: original.length });
