// Bundlers look for `await import("a")` as it is written. They drop the module's other exports
// where they see the used ones being picked, and esbuild takes it for optional in a `try` block.
// There the scope is suspended ahead of the import, so the module itself runs with no context.
import type { AwaitExpression, MemberExpression } from "acorn";
import { unwrap, type Node } from "../parse/ast.js";
import { isUsing } from "./declarations.js";
import type { KeptImport, Operand } from "./plan.js";

/**
 * Gives nothing where an ordinary rewrite hides nothing from a bundler.
 *
 * @param ancestors Those of `node` within its function, the parent last.
 * @param isOptional It stands in a `try` block of the program's own.
 */
export function keepImport(
  node: AwaitExpression,
  ancestors: Node[],
  isOptional: boolean,
): KeptImport | undefined {
  const request = inside(node.argument);
  if (request.type !== "ImportExpression") return undefined;
  if (request.options && !runsNoCode(request.options)) return undefined;
  const operands = findOperands(request.source);
  if (!operands) return undefined;

  const picker = findPicker(node, ancestors);
  if (picker) return { afterwards: [], ...picker, operands } as KeptImport;
  return isOptional ? { form: "value", node, afterwards: [], operands } : undefined;
}

type Picker = Pick<KeptImport, "form" | "node"> & { afterwards?: Node[] };

function findPicker(node: Node, ancestors: Node[]): Picker | undefined {
  const [parent, ...outer] = ancestors.filter((each) => !isWrapper(each)).reverse();
  switch (parent?.type) {
    case "VariableDeclarator": {
      // Such a declaration has no room for the scope's own declarators.
      if (isUsing(outer[0]) || outer[1]?.type === "ForInStatement") return undefined;
      const afterwards = findCodeIn(parent.id);
      return afterwards && { form: "declarator", node: parent, afterwards };
    }
    case "AssignmentExpression": {
      // webpack follows one only as a statement of a block.
      const [statement, block] = outer;
      const isFollowed =
        statement?.type === "ExpressionStatement" && block?.type === "BlockStatement";
      if (!isFollowed || parent.left.type !== "ObjectPattern") return undefined;
      const afterwards = findCodeIn(parent.left);
      return afterwards && { form: "statement", node: statement, afterwards };
    }
    case "MemberExpression":
      return unwrap(parent.object) === node ? pickMember(parent, outer) : undefined;
    default:
      return undefined;
  }
}

/** Parentheses and type assertions. */
const isWrapper = (node: Node) => node.type !== "SequenceExpression" && unwrap(node) !== node;

const inside = (node: Node): Node =>
  isWrapper(node) ? inside((node as { expression: Node }).expression) : node;

function pickMember(member: MemberExpression, [user, owner]: Node[]): Picker | undefined {
  if (member.optional || (member.computed && member.property.type !== "Literal")) return undefined;
  if (user?.type === "CallExpression" && unwrap(user.callee) === member) {
    return user.optional ? undefined : { form: "call", node: user };
  }
  return isOnlyRead(member, user, owner) ? { form: "member", node: member } : undefined;
}

/** Elsewhere a member is written to, or gives a call its `this`. */
function isOnlyRead(member: Node, user?: Node, owner?: Node): boolean {
  switch (user?.type) {
    case "AssignmentExpression":
    case "AssignmentPattern":
    case "ForInStatement":
    case "ForOfStatement":
      return unwrap(user.left) !== member;
    case "TaggedTemplateExpression":
    case "UpdateExpression":
    case "RestElement":
      return false;
    case "UnaryExpression":
      return user.operator !== "delete";
    default:
      return user?.type !== "Property" || owner?.type !== "ObjectPattern";
  }
}

/** The keys and defaults that run code. Gives nothing for a pattern with an iterator or a setter. */
function findCodeIn(pattern: Node): Node[] | undefined {
  const found: Node[] = [];
  function visit(node: Node): boolean {
    switch (node.type) {
      case "ObjectPattern":
        return node.properties.every(visit);
      case "Property":
        if (node.computed) found.push(node.key);
        return visit(node.value);
      case "AssignmentPattern":
        found.push(node.right);
        return visit(node.left);
      case "RestElement":
        return visit(node.argument);
      default:
        return node.type === "Identifier";
    }
  }
  return visit(pattern) ? found.filter((node) => !runsNoCode(node)) : undefined;
}

/** The `f()` of `f() ? "a" : "b"` and of `./${f()}.js`. Gives nothing if any other part runs code. */
function findOperands(node: Node): Operand[] | undefined {
  const specifier = inside(node);
  const operand = (as: Operand["as"]) => (node: Node) => (runsNoCode(node) ? [] : [{ node, as }]);
  switch (specifier.type) {
    case "TemplateLiteral":
      return specifier.expressions.flatMap(operand("string"));
    case "ConditionalExpression": {
      const first = findOperands(specifier.consequent);
      const second = findOperands(specifier.alternate);
      return first && second && [...operand("boolean")(specifier.test), ...first, ...second];
    }
    default:
      return runsNoCode(specifier) ? [] : undefined;
  }
}

function runsNoCode(node: Node): boolean {
  switch (node.type) {
    case "Literal":
    case "Identifier":
    case "MetaProperty":
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return true;
    case "ClassExpression":
      // Any call around it would take its name away.
      return !node.id;
    case "TemplateLiteral":
      return node.expressions.every(runsNoCode);
    case "ObjectExpression":
      return node.properties.every(
        (part) => part.type === "Property" && !part.computed && runsNoCode(part.value),
      );
    case "UnaryExpression":
      return runsNoCode(node.argument);
    case "BinaryExpression":
    case "LogicalExpression":
      return runsNoCode(node.left) && runsNoCode(node.right);
    case "ConditionalExpression":
      return [node.test, node.consequent, node.alternate].every(runsNoCode);
    case "MemberExpression":
      return !node.computed && isBuildSetting(node);
    default:
      return isWrapper(node) && runsNoCode(inside(node));
  }
}

/** A member of `process` or `import.meta`, which a bundler may replace. Others may be getters. */
function isBuildSetting(node: Node): boolean {
  if (node.type === "MemberExpression") return !node.computed && isBuildSetting(node.object);
  return node.type === "MetaProperty" || (node.type === "Identifier" && node.name === "process");
}
