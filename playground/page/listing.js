import { element } from "./element.js";

const TOKEN =
  /(?<comment>\/\/.*)|(?<string>"[^"]*"|'[^']*'|`[^`]*`)|\b(?<keyword>async|await|catch|const|default|else|export|finally|for|from|function|if|import|let|new|of|return|throw|try|while|yield)\b|\w+|\s+|./g;

const colour = (text) =>
  Array.from(text.matchAll(TOKEN), ({ 0: token, groups }) => {
    const kind = Object.keys(groups).find((name) => groups[name]);
    return kind ? element("span", kind, token) : token;
  });

/** Splits a line where it changes between the user's text and the transform's. */
function renderLine(text, isAdded) {
  const line = element("div", "line");
  for (let start = 0, end = 1; end <= text.length; end++) {
    if (end < text.length && isAdded(end) === isAdded(start)) continue;
    const part = text.slice(start, end);
    line.append(isAdded(start) ? element("ins", "", part) : element("span", "", ...colour(part)));
    start = end;
  }
  return line;
}

export function showCode(container, code, isAdded = () => false) {
  const lines = code.split("\n");
  container.replaceChildren(
    ...lines.map((text, line) => renderLine(text, (column) => isAdded(line, column))),
  );
}
