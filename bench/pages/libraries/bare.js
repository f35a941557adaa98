// The baseline: no context at all. Workloads hand `use` the right answer, which only this reads.
export const run = (_, callback) => callback();
export const use = (expected) => expected;
