import { compile, link } from "./compile.js";
import { examples } from "./examples.js";
import { createSide } from "./side.js";

const TYPING_PAUSE = 300;

const editor = document.querySelector("textarea");
const example = document.querySelector("#example");
const polyfill = document.querySelector("#polyfill");
const off = createSide(document.querySelector("#off"));
const on = createSide(document.querySelector("#on"));
let pending;

function update() {
  clearTimeout(pending);
  const source = editor.value;
  off.show(source);
  try {
    off.run(link(source), false);
    const { code, isAdded } = compile(source);
    on.show(code, isAdded);
    on.run(link(code), polyfill.checked);
  } catch ({ message, loc }) {
    off.reset();
    on.reset();
    on.show("");
    const place = loc && { line: loc.line, column: loc.column + 1 };
    off.showError({ message: message.replace(/ \(\d+:\d+\)$/, ""), ...place });
  }
}

function loadExample() {
  editor.value = examples[example.value];
  update();
}

editor.addEventListener("input", () => {
  off.show(editor.value);
  clearTimeout(pending);
  pending = setTimeout(update, TYPING_PAUSE);
});
polyfill.addEventListener("change", update);
example.addEventListener("change", loadExample);
example.append(...Object.keys(examples).map((name) => new Option(name)));
loadExample();
