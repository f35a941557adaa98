// Lets a browser answer probes for `node:async_hooks`. A global `process` would make every library
// take it for Node, so only the probe and its own guards get a stand-in.
import type { MagicString } from "magic-string";
import { isFunction, lastName, mentions, unwrap, walk, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import { GuardedCode } from "./guards.js";
import { takesAnswerForNode } from "./node-only.js";
import { METHOD, ownerOfProbe, ownersInGuard, processNames } from "./shapes.js";

/** Every module that holds a probe matches. */
export const PROBE = /getBuiltinModule[^]{0,200}async_hooks/;

/** src/standards/host/globals.ts fills the slot. It needs no import, so the code runs anywhere. */
const STAND_IN = `(function(p){return p&&p.${METHOD}?p:globalThis[Symbol.for("keepctx.process")]||p})`;

/** Gives the stand-in to each probe that can safely have it. */
export function answerProbes(code: string, parsed: Parsed, text: MagicString): void {
  if (!PROBE.test(code)) return;
  const names = processNames(code, parsed.program);
  const hasMethod = mentions(code, new RegExp(METHOD));
  const owners = new Set<Node>();
  const statementStarts = new Set<number>();
  const path: Node[] = [];
  walk(parsed.program, {
    enter(node) {
      if (!hasMethod(node)) return false;
      if (node.type === "ExpressionStatement") statementStarts.add(node.start);
      path.unshift(node);
      if (ownerOfProbe(node, names))
        for (const each of ownersAround(path, code, names)) owners.add(each);
    },
    leave: () => void path.shift(),
  });
  if (owners.size === 0 || takesAnswerForNode(parsed, names)) return;

  for (const { start, end } of owners) {
    // The line above may have no semicolon.
    const lead = statementStarts.has(start) ? "0," : "";
    const isBare = code.slice(start, end) === "process";
    text.prependRight(
      start,
      `${lead}${STAND_IN}(${isBare ? 'typeof process==="undefined"?void 0:' : ""}`,
    );
    text.appendLeft(end, ")");
  }
}

/** Each `process` that gets the stand-in for one probe. `path` leads from the probe to the root. */
function ownersAround(path: Node[], code: string, names: Set<string>): Node[] {
  const owners = [ownerOfProbe(path[0]!, names)!];
  const newGuarded = () => new GuardedCode(code, names);
  if (isOnlyTested(path)) return [];
  let isKept = false;
  for (const [index, node] of path.slice(1).entries()) {
    const child = path[index]!;
    if (isFunction(node)) break;
    isKept ||= node.type === "AssignmentExpression" || node.type === "VariableDeclarator";
    // A probe that is only a condition, or only there to throw, is itself a test for Node.
    if (!isKept && "test" in node && node.test === child) return [];
    const isBet = node.type === "TryStatement" && node.block === child && owners.length === 1;
    if (isBet && throwsInBrowser(path[0]!, code) && !newGuarded().onlyTakesResult(child)) return [];
    for (const test of guardsOf(child, node, newGuarded))
      owners.push(...(ownersInGuard(test, names) ?? []));
  }
  return owners;
}

/** As in `!!probe` or `probe !== undefined`, which ask for Node and take nothing from it. */
function isOnlyTested([probe, ...around]: Node[]): boolean {
  const user = around.find((node) => unwrap(node) !== probe)!;
  if (user.type === "CallExpression") return lastName(user.callee) === "Boolean";
  return user.type === "UnaryExpression" || user.type === "BinaryExpression";
}

const throwsInBrowser = ({ start, end }: Node, code: string) =>
  /^process\b|[^?]\.getBuiltinModule/.test(code.slice(start, end));

/** The conditions in `parent` that decide whether `child` runs, and nothing else. */
function guardsOf(child: Node, parent: Node, newGuarded: () => GuardedCode): Node[] {
  const guarded = newGuarded();
  switch (parent.type) {
    case "LogicalExpression":
      return child === parent.right && guarded.isResult(child) ? [parent.left] : [];
    case "ConditionalExpression":
      return child !== parent.test && guarded.isResult(child) ? [parent.test] : [];
    case "IfStatement": {
      const other = child === parent.consequent ? parent.alternate : parent.consequent;
      const isPlain = guarded.onlyTakesResult(child) && guarded.isFallback(other);
      return isPlain && (guarded.returnsResult || !returns(child)) ? [parent.test] : [];
    }
    case "BlockStatement": {
      // `if (typeof process === "undefined") return;` guards the rest of its block.
      const earlier = parent.body.slice(0, parent.body.indexOf(child as never));
      return earlier.flatMap((node, index) => {
        if (node.type !== "IfStatement" || node.alternate) return [];
        const rest = newGuarded();
        const isPlain = parent.body.slice(index + 1).every(rest.onlyTakesResult);
        return isPlain && rest.isFallback(node.consequent) ? [node.test] : [];
      });
    }
    default:
      return [];
  }
}

const returns = (node: Node): boolean =>
  node.type === "ReturnStatement" || (node.type === "BlockStatement" && node.body.some(returns));
