import * as vite from "vite7";
import { testBuilds } from "../../plugin/support/build-suite.js";
import { viteWith } from "../../plugin/support/bundlers.js";

testBuilds(viteWith(vite));
