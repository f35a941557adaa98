// Writes Babel's tree as one line of plain JavaScript, for the transform to work on. The file's
// source would not do: other plugins have changed the tree, and only Babel or Hermes may read it.
import { countBelow } from "../../transform/internal.js";
import { childrenOf, type Babel, type Node } from "./api.js";
import type { Exemptions } from "./exemptions.js";
import { SHAPES, unwrap, type Shape } from "./shapes.js";

/** The node that a piece of a sketch was written for. */
export interface Original {
  node: Node;
  /** The node with the casts and parentheses around it, as `parent` holds it. */
  outer: Node;
  parent: Node;
}

export interface Sketch {
  code: string;
  originalAt(offset: number): Original;
}

/** Sketches a whole program. */
export function sketchOf(babel: Babel, program: Node, exemptions: Exemptions): Sketch {
  const starts: number[] = [];
  const originals: Original[] = [];
  const ancestors: Node[] = [];
  const parents = new Map<Node, Node>();
  let code = "";

  function write(shape: Shape, owner: Original): void {
    if (!shape) return;
    if (typeof shape === "string") {
      if (originals.at(-1) !== owner) {
        starts.push(code.length);
        originals.push(owner);
      }
      code += shape;
    } else if (Array.isArray(shape)) {
      for (const part of shape) write(part, owner);
    } else {
      const node = unwrap(shape);
      const nested = shapeOf(node);
      code += exemptions.before(shape);
      ancestors.push(node);
      write(nested, { node, outer: shape, parent: parents.get(shape) ?? owner.node });
      ancestors.pop();
    }
  }

  /** Syntax with no shape, such as JSX or an enum, reads as a list of the expressions in it. */
  function shapeOf(node: Node): Shape {
    const shape = SHAPES[node.type];
    if (shape && !node.declare) return shape(node, ancestors);
    if (babel.types.isStatement(node)) {
      return node.declare ? ";" : ["{", expressionsIn(node).map((part) => ["(", part, ");"]), "}"];
    }
    if (node.declare) return ";";
    if (node.expressions?.length === 0) return JSON.stringify(node.quasis[0].value.cooked ?? "");
    // A template is never a thenable, and a tagged one may be.
    const tag = !/^(JSX|TemplateLiteral)/.test(node.type) && "_";
    return [tag, "`", expressionsIn(node).map((part) => ["${", part, "}"]), "`"];
  }

  function expressionsIn(node: Node): Node[] {
    return childrenOf(babel, node).flatMap((child) => {
      if (!babel.types.isExpression(child)) return expressionsIn(child);
      parents.set(child, node);
      return child;
    });
  }

  write(program, { node: program, outer: program, parent: program });
  code += exemptions.atEnd;
  return { code, originalAt: (offset) => originals[countBelow(starts, offset + 1) - 1]! };
}
