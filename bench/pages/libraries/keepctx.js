import { createContext } from "../../../dist/index.js";

export const { run, use } = createContext();
