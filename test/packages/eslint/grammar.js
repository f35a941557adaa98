import fc from "fast-check";

export const settings = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 150),
};

/** Fills each `<kind>` in one of the forms with a smaller part of that kind. */
export const grammar = (kinds, maxDepth) =>
  fc.letrec((tie) => {
    const expand = (form) =>
      fc
        .tuple(...form.split(/<(\w+)>/).map((part, i) => (i % 2 ? tie(part) : fc.constant(part))))
        .map((parts) => parts.join(""));
    const choose = ([kind, forms]) => [
      kind,
      fc.oneof({ maxDepth, depthSize: "xlarge", depthIdentifier: kind }, ...forms.map(expand)),
    ];
    return Object.fromEntries(Object.entries(kinds).map(choose));
  });

/** Gives each `use#` a name of its own. */
export function numbered(code) {
  let count = 0;
  return code.replaceAll("use#", () => `useN${count++}`);
}
