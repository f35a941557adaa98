// The table of a module's variables, and of what is assigned to each.
import type { ImportDeclaration, ObjectPattern, Program, VariableDeclaration } from "acorn";
import { boundNames, isFunction, keyName, unwrap, walk, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";

/** A variable, a `this` or a member of either, and what the module's text says about its value. */
export interface Binding {
  /** The expressions and declarations that are assigned to it. A class's body is its instance. */
  values: Node[];
  /** The export or property it was taken from: `a` in `import { a as b }` and `{ a: b } = c`. */
  takenFrom?: { key: string | undefined; object?: Node };
  /** The specifier of the module that it is imported from. */
  source?: string;
  /** The array or other iterable whose items it takes in a `for…of`. */
  itemOf?: Node;
  isParameter?: boolean;
  members?: Bindings;
}

type Bindings = Map<string, Binding>;

export type Resolve = (reference: Node) => Binding | undefined;

/** The table takes a walk of the whole module, so it is only made once a name is looked up. */
export function createResolver({ program, demand }: Parsed): Resolve {
  let resolve: Resolve | undefined;
  return (reference) => {
    if (!REFERENCE.test(reference.type)) return undefined;
    demand?.(program);
    return (resolve ??= collectBindings(program))(reference);
  };
}

const REFERENCE = /^(Identifier|MemberExpression|ThisExpression)$/;
const BLOCK_SCOPE = /^(BlockStatement|CatchClause|For\w*Statement|SwitchStatement)$/;
const VAR_SCOPE = /^(StaticBlock|TSModuleBlock)$/;
const OWN_THIS = /^(Function(Declaration|Expression)|PropertyDefinition|StaticBlock|Program)$/;

interface LexicalScope {
  node: Node;
  parent?: LexicalScope;
  bindings: Bindings;
}

function collectBindings(program: Program): Resolve {
  const scopeOf = new Map<Node, LexicalScope>();
  const ownerOf = new Map<Node, Node>();
  const thisIn = new Map<Node, Binding>();
  const assignments: [target: Node, value: Node][] = [];
  const patterns: [ObjectPattern, object: Node | undefined][] = [];
  const ancestors: Node[] = [];
  let scope: LexicalScope = { node: program, bindings: new Map() };

  function declare(name: string, bindings = scope.bindings): Binding {
    if (!bindings.has(name)) bindings.set(name, { values: [] });
    return bindings.get(name)!;
  }

  /** A name that is never declared, such as `exports`, counts as one of the top scope. */
  function lookUp(name: string, home: LexicalScope): Binding {
    while (home.parent && !home.bindings.has(name)) home = home.parent;
    return declare(name, home.bindings);
  }

  const memberOf = (object: Binding, key: string) => declare(key, (object.members ??= new Map()));

  function thisOf(owner: Node): Binding {
    if (!thisIn.has(owner)) thisIn.set(owner, { values: [owner] });
    return thisIn.get(owner)!;
  }

  function declareVariables({ kind, declarations }: VariableDeclaration) {
    let home = scope;
    while (kind === "var" && BLOCK_SCOPE.test(home.node.type)) home = home.parent!;
    for (const { id, init } of declarations) {
      for (const name of boundNames(id)) declare(name, home.bindings);
      if (id.type === "Identifier" && init) declare(id.name, home.bindings).values.push(init);
    }
  }

  function declareImports({ specifiers, source }: ImportDeclaration) {
    for (const specifier of specifiers) {
      const binding = declare(specifier.local.name);
      binding.source = String(source.value);
      if ("imported" in specifier) binding.takenFrom = { key: keyName(specifier.imported) };
    }
  }

  walk(program, {
    enter(node, parent) {
      if (node.type === "Identifier") scopeOf.set(node, scope);
      if (node.type === "ThisExpression") ownerOf.set(node, ownerOfThis(ancestors));
      ancestors.push(node);
      if ((node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id) {
        declare(node.id.name).values.push(node);
      }
      if (isFunction(node) || BLOCK_SCOPE.test(node.type) || VAR_SCOPE.test(node.type)) {
        scope = { node, parent: scope, bindings: new Map() };
      }
      if (isFunction(node)) {
        for (const name of node.params.flatMap(boundNames)) declare(name).isParameter = true;
      } else if (node.type === "CatchClause") {
        for (const name of boundNames(node.param)) declare(name);
      } else if (node.type === "VariableDeclaration") {
        declareVariables(node);
      } else if (node.type === "ImportDeclaration") {
        declareImports(node);
      } else if (node.type === "AssignmentExpression") {
        assignments.push([node.left, node.right]);
      } else if (node.type === "ObjectPattern") {
        patterns.push([node, assignedBy(parent!)]);
      } else if ("parameter" in node) {
        // TypeScript's `constructor(private name)` also sets `this.name`.
        const instance = thisOf(ownerOfThis(ancestors));
        for (const name of boundNames(node)) memberOf(instance, name).isParameter = true;
      }
    },
    leave(node) {
      ancestors.pop();
      if (node.type === "ForOfStatement" && node.left.type === "VariableDeclaration") {
        for (const name of boundNames(node.left)) lookUp(name, scope).itemOf = node.right;
      }
      if (node === scope.node && scope.parent) scope = scope.parent;
    },
  });

  const resolve: Resolve = (reference) => {
    const node = unwrap(reference);
    if (node.type === "MemberExpression") {
      const key = keyName(node.property, node.computed);
      const object = resolve(node.object);
      return object && key !== undefined ? memberOf(object, key) : undefined;
    }
    if (node.type === "ThisExpression") return thisOf(ownerOf.get(node)!);
    return node.type === "Identifier" ? lookUp(node.name, scopeOf.get(node)!) : undefined;
  };

  for (const [target, value] of assignments) resolve(target)?.values.push(value);
  for (const [{ properties }, object] of patterns) {
    for (const { key, computed, value } of properties.filter((part) => part.type === "Property")) {
      const binding = resolve(value);
      if (binding) binding.takenFrom = { key: keyName(key, computed), object };
    }
  }
  return resolve;
}

function assignedBy(node: Node): Node | undefined {
  if (node.type === "VariableDeclarator") return node.init ?? undefined;
  return node.type === "AssignmentExpression" ? node.right : undefined;
}

/** The object literal, class or class body that a `this` stands for, or else its function. */
function ownerOfThis(ancestors: Node[]): Node {
  let depth = ancestors.findLastIndex((node) => OWN_THIS.test(node.type));
  if (/^(MethodDefinition|Property)$/.test(ancestors[depth - 1]?.type ?? "")) depth--;
  const member = ancestors[depth]!;
  if (isFunction(member) || member.type === "Program") return member;
  return ancestors[depth - (isStatic(member) ? 2 : 1)]!;
}

export const isStatic = (member: Node): boolean =>
  member.type === "StaticBlock" || ("static" in member && member.static);
