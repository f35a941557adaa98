// The bookkeeping of control flow: what is known at one point, and the jumps that are under way.
import type { Node } from "../../transform/internal.js";

/** A node is the suspension at which some path to this point lost the context. */
export type State = "unreachable" | "kept" | Node;

/** `return`, `throw`, `break`, `continue`, or one of the last two with a label. */
type Jump = string;

export const isLost = (state: State): state is Node => typeof state === "object";

export const join = (a: State, b: State): State => (isLost(a) || b === "unreachable" ? a : b);

export class Paths {
  state: State = "kept";
  #jumps = new Map<Jump, State>();

  mayJump(jump: Jump, state = this.state): void {
    this.#jumps.set(jump, join(this.#jumps.get(jump) ?? "unreachable", state));
  }

  jump(jump: Jump): void {
    this.mayJump(jump);
    this.state = "unreachable";
  }

  /** Goes on from the end of any one of the branches. */
  either(...branches: (() => void)[]): void {
    const start = this.state;
    let end: State = "unreachable";
    for (const branch of branches) {
      this.state = start;
      branch();
      end = join(end, this.state);
    }
    this.state = end;
  }

  maybe(branch: () => void): void {
    this.either(() => {}, branch);
  }

  /** Runs `part`, and gives the jumps out of it, which go no further. */
  contain(part: () => void): Map<Jump, State> {
    const outer = this.#jumps;
    const inner = (this.#jumps = new Map());
    part();
    this.#jumps = outer;
    return inner;
  }

  /** Runs `part`, and gives the state with which it makes one of the `wanted` jumps. */
  intercept(wanted: Jump[], part: () => void): State {
    let caught: State = "unreachable";
    for (const [jump, state] of this.contain(part)) {
      if (wanted.includes(jump)) caught = join(caught, state);
      else this.mayJump(jump, state);
    }
    return caught;
  }

  /** Runs `part`, whose `jumps` land at its end. */
  land(jumps: Jump[], part: () => void): void {
    const landed = this.intercept(jumps, part);
    this.state = join(this.state, landed);
  }

  /** Runs `round` until it only ends by a jump. A second time shows what the first one lost. */
  repeat(round: () => void): void {
    const wasLost = isLost(this.state);
    round();
    if (!wasLost && isLost(this.state)) round();
    this.state = "unreachable";
  }

  /** Runs `cleanUp` on each way out of `part`. They stay apart: a `return` taints nothing after. */
  finally(part: () => void, cleanUp: () => void): void {
    const jumps = this.contain(part);
    const end = this.state;
    const outcomes = new Map<State, State>();
    const after = (state: State) => {
      if (!outcomes.has(state)) {
        this.state = state;
        cleanUp();
        outcomes.set(state, this.state);
      }
      return outcomes.get(state)!;
    };
    for (const [jump, state] of jumps) this.mayJump(jump, after(state));
    this.state = after(end);
  }
}
