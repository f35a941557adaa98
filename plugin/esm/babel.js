import { createRequire } from "node:module";

export const { keepctxBabel } = createRequire(import.meta.url)("./babel.cjs");
export default keepctxBabel;
