/** The baseline: no context at all. Workloads hand `use` the right answer, which only this reads. */
export const createContext = () => ({
  use: (expected) => expected,
  callAsync: (_, callback) => callback(),
});
