import { probe } from "./probe";

probe().then(console.log);
