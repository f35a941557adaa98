type Refuse = (code: string, name: string, expected: string, value: unknown) => never;

/** Like `fail`, but a `TypeError`, which is what Node and the TC39 draft throw for bad arguments. */
export const refuse: Refuse = (code, name, expected, value) => {
  throw Object.assign(new TypeError(`${name} must be ${expected}, not ${describe(value)}.`), {
    code,
  });
};

const describe = (value: unknown): string => {
  if (value === null) return "null";
  if (typeof value !== "object") return typeof value;
  if (Array.isArray(value)) return "an array";
  return value instanceof Promise ? "a promise" : "this object";
};

/** Callers such as Express tell callbacks apart by their number of parameters. */
export const withLengthOf = <F extends Function>(original: Function, wrapper: F): F =>
  Object.defineProperty(wrapper, "length", { value: original.length });
