import { createRequire } from "node:module";

const loader = createRequire(import.meta.url)("./loader.cjs");

export const { raw } = loader;
export default loader.default;
