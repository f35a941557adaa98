import * as vite from "vite7";
import { testBuilds } from "../../plugin/support/build-suite.js";
import { viteWith } from "../../plugin/support/bundlers.js";
import { testSeveralInBrowser } from "../../plugin/support/several-suite.js";
import { testInBrowser } from "../../plugin/support/vite-browser-suite.js";
import { testWholeProgram } from "../../plugin/support/whole-program-suite.js";

testBuilds(viteWith(vite));
testWholeProgram(viteWith(vite));
testInBrowser(vite);
testSeveralInBrowser(vite);
