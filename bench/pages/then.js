// A step is one then(), whose callback calls use().
import { use } from "library";

export default (signal, value, steps) =>
  new Promise((finish) => {
    let right = 0;
    const step = () => {
      if (use(value) === value) right++;
      if (--steps > 0) signal.then(step);
      else finish(right);
    };
    signal.then(step);
  });
