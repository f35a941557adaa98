// Makes the edits of a sketch in the tree that it was written from. The file's own nodes stay the
// same objects, with their types, comments and places, and with all that other plugins know of them.
import type MagicString from "magic-string";
import { transformError } from "../../transform/internal.js";
import { childKeys, childrenOf, nodesAt, type Babel, type Node } from "./api.js";
import type { Original, Sketch } from "./sketch.js";

/**
 * `edited` is the sketch's tree after `edits`. Each of its nodes is inserted, or else a copy of one
 * in `program`. Returns the inserted ones.
 */
export function graft(
  babel: Babel,
  program: Node,
  sketch: Sketch,
  edits: { code: string; magicString: MagicString },
  edited: Node,
): Node[] {
  const keptAt = findKeptText(edits.code, edits.magicString);
  const inserted: Node[] = [];

  /** A copy is known by the first character that belongs to none of its children. */
  function originalOf(copy: Node): Original | undefined {
    const first = firstChild(babel, copy);
    const offset = first?.start === copy.start ? first.end : copy.start;
    const kept = keptAt(offset);
    const original = kept && sketch.originalAt(offset - kept.shift);
    // A declaration whose name is declared twice is made over into an expression.
    const isMadeOver = copy.type === "FunctionExpression" && original?.node.type !== copy.type;
    return isMadeOver ? undefined : original;
  }

  const firstOriginalIn = (node: Node): Original | undefined =>
    originalOf(node) ?? childrenOf(babel, node).map(firstOriginalIn).find(Boolean);

  /** What stands for `node` in the file's tree. */
  function adopt(node: Node): Node {
    const original = originalOf(node);
    if (original) {
      refuseUnsupported(original.node);
      update(original.node, node);
      return original.outer;
    }
    for (const key of childKeys(babel, node)) if (node[key]) node[key] = adoptAll(node[key]);
    forgetPlace(node);
    inserted.push(node);
    return node;
  }

  const adoptAll = (value: Node | (Node | null)[]) =>
    Array.isArray(value) ? value.map((node) => node && adopt(node)) : adopt(value);

  function update(target: Node, copy: Node): void {
    const kept = keptAt(copy.start);
    if (kept && copy.end <= kept.end && target !== program) return;
    refuseUnsupported(target);
    const hasSameFields = target.type.replace("Optional", "") === copy.type;

    for (const key of childKeys(babel, copy)) {
      if (!copy[key]) continue;
      const children = nodesAt(copy, key);
      if (hasSameFields && !children.every(originalOf)) {
        target[key] = adoptAll(copy[key]);
        if (target.expression === true) target.expression = false;
        continue;
      }
      for (const child of children) {
        const original = originalOf(child);
        if (original) update(original.node, child);
        else wrap(firstOriginalIn(child)!, child);
      }
    }
  }

  /** In syntax that the sketch only stands in for, all that can happen is that a child is wrapped. */
  function wrap({ outer, parent }: Original, wrapper: Node): void {
    const replace = (child: Node) => (child === outer ? adopt(wrapper) : child);
    for (const key of childKeys(babel, parent)) {
      if (parent[key] === outer) parent[key] = adopt(wrapper);
      else if (Array.isArray(parent[key])) parent[key] = parent[key].map(replace);
    }
  }

  update(program, edited);
  return inserted;
}

function firstChild(babel: Babel, node: Node): Node | undefined {
  for (const key of childKeys(babel, node)) {
    const child = Array.isArray(node[key]) ? node[key][0] : node[key];
    if (child) return child;
  }
  return undefined;
}

/** With no place, inserted code is in no source map and no coverage report. */
function forgetPlace(node: Node): void {
  node.start = node.end = node.loc = undefined as never;
  node.leadingComments?.forEach(forgetPlace);
  node.trailingComments &&= undefined;
}

/** A run of the edited code that is as it was in the sketch. */
interface Kept {
  end: number;
  /** How far it has moved. */
  shift: number;
}

/** Both texts are one line, so their map has one segment for each run, or for what replaced one. */
function findKeptText(code: string, edits: MagicString): (offset: number) => Kept | undefined {
  const segments = edits.generateDecodedMap().mappings[0]!.toSorted((a, b) => a[3]! - b[3]!);
  const runs: Kept[] = [];
  const runAt = new Int32Array(code.length).fill(-1);
  segments.forEach(([start, , , from], index) => {
    const text = edits.original.slice(from, segments[index + 1]?.[3]);
    if (!code.startsWith(text, start)) return;
    const end = start + text.length;
    runAt.fill(runs.push({ end, shift: start - from! }) - 1, start, end);
  });
  return (offset) => (runAt[offset]! < 0 ? undefined : runs[runAt[offset]!]);
}

/** Proposals that await, but have no place for the calls that must go around an await. */
function unsupportedSyntax(node: Node): string | undefined {
  if (node.type === "AwaitExpression" && !node.argument) return "`|> await`";
  if (node.type === "DoExpression" && node.async) return "`async do`";
  if (node.type === "VariableDeclarator" && node.id.type === "VoidPattern") return "`using void`";
  return undefined;
}

function refuseUnsupported(node: Node): void {
  const syntax = unsupportedSyntax(node);
  if (!syntax) return;
  throw transformError(
    "KEEPCTX_SYNTAX",
    `Context cannot be kept across ${syntax}${node.loc ? ` in line ${node.loc.start.line}` : ""}. ` +
      "Write it in standard syntax, or put a keepctx-ignore comment before its function.",
  );
}
