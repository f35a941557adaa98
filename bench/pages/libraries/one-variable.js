// The least that a helper can do: set one variable after an await, and clear it before the next.
// It has one context, and is wrong for nested calls and thenables. It shows what the engine charges.
let current;

class Scope {
  value = current;
  suspend(awaited) {
    current = undefined;
    return awaited;
  }
  resume(result) {
    current = this.value;
    return result;
  }
  exit() {
    current = undefined;
  }
  return(result) {
    return result;
  }
}

export const executeAsync = () => new Scope();
export const use = () => current;

export function run(value, callback) {
  current = value;
  return callback();
}
