import type { Identifier, Program, VariableDeclaration } from "acorn";
import { boundNames, isFunction, keyName, walk, type Node } from "./ast.js";

/** A variable, and what the module's text says about its value. */
export interface Binding {
  /** The expressions and function declarations that are assigned to it. */
  values: Node[];
  /** The export or property it was taken from: `a` in `import { a as b }` and `{ a: b } = c`. */
  takenFrom?: string;
}

export type Resolve = (identifier: Identifier) => Binding | undefined;

/** The table takes a walk of the whole module, so it is only made once a name is looked up. */
export function createResolver(program: Program): Resolve {
  let resolve: Resolve | undefined;
  return (identifier) => (resolve ??= collectBindings(program))(identifier);
}

const BLOCK_SCOPE = /^(BlockStatement|CatchClause|For\w*Statement|SwitchStatement)$/;
const VAR_SCOPE = /^(StaticBlock|TSModuleBlock)$/;

interface Scope {
  node: Node;
  parent?: Scope;
  bindings: Map<string, Binding>;
}

function collectBindings(program: Program): Resolve {
  const scopeOf = new Map<Node, Scope>();
  const assignments: [Identifier, Node][] = [];
  let scope: Scope = { node: program, bindings: new Map() };

  function declare(name: string, { bindings } = scope): Binding {
    if (!bindings.has(name)) bindings.set(name, { values: [] });
    return bindings.get(name)!;
  }

  function declareVariables({ kind, declarations }: VariableDeclaration) {
    let home = scope;
    while (kind === "var" && BLOCK_SCOPE.test(home.node.type)) home = home.parent!;
    for (const { id, init } of declarations) {
      for (const name of boundNames(id)) declare(name, home);
      if (id.type === "Identifier" && init) declare(id.name, home).values.push(init);
      for (const property of id.type === "ObjectPattern" ? id.properties : []) {
        if (property.type !== "Property" || property.value.type !== "Identifier") continue;
        declare(property.value.name, home).takenFrom = keyName(property.key, property.computed);
      }
    }
  }

  walk(program, {
    enter(node) {
      if (node.type === "Identifier") return void scopeOf.set(node, scope);
      if (node.type === "FunctionDeclaration" && node.id) declare(node.id.name).values.push(node);
      if (isFunction(node) || BLOCK_SCOPE.test(node.type) || VAR_SCOPE.test(node.type)) {
        scope = { node, parent: scope, bindings: new Map() };
      }
      if (isFunction(node)) {
        for (const name of node.params.flatMap(boundNames)) declare(name);
      } else if (node.type === "CatchClause") {
        for (const name of boundNames(node.param)) declare(name);
      } else if (node.type === "VariableDeclaration") {
        declareVariables(node);
      } else if (node.type === "ImportSpecifier") {
        declare(node.local.name).takenFrom = keyName(node.imported);
      } else if (node.type === "AssignmentExpression" && node.left.type === "Identifier") {
        assignments.push([node.left, node.right]);
      }
    },
    leave(node) {
      if (node === scope.node && scope.parent) scope = scope.parent;
    },
  });

  const resolve: Resolve = (identifier) => {
    let home = scopeOf.get(identifier);
    while (home && !home.bindings.has(identifier.name)) home = home.parent;
    return home?.bindings.get(identifier.name);
  };
  for (const [target, value] of assignments) resolve(target)?.values.push(value);
  return resolve;
}
