// How each kind of Babel's nodes reads in a sketch. The text is parsed but never run, so it keeps
// only what can matter to the transform: every binary operator is `+`, and no chain is optional.
import type { Node } from "./api.js";

/** Text, and the nodes whose own shapes go between it. */
export type Shape = string | Node | null | undefined | false | Shape[];

type ShapeOf = (node: Node, ancestors: Node[]) => Shape;

/** The field that these stand for. They add no text. */
const TRANSPARENT: Record<string, string> = {
  AsConstExpression: "expression",
  AsExpression: "expression",
  ChainExpression: "expression",
  ParenthesizedExpression: "expression",
  TSAsExpression: "expression",
  TSInstantiationExpression: "expression",
  TSModuleDeclaration: "body",
  TSNonNullExpression: "expression",
  TSParameterProperty: "parameter",
  TSSatisfiesExpression: "expression",
  TSTypeAssertion: "expression",
  TypeCastExpression: "expression",
};

/** `x` for `(x as T)!`, and the block for a namespace. */
export function unwrap(node: Node): Node {
  const key = TRANSPARENT[node.type];
  return key && node[key] ? unwrap(node[key]) : node;
}

const inParentheses = (shape: Shape): Shape => ["(", shape, ")"];

const TIGHT = /^(Identifier|Import|Super|(This|Array|Import|(Optional)?(Call|Member))Expression)$/;

/** For where an operator could bind more tightly than the node does. */
const operand = (node: Node): Shape => (TIGHT.test(unwrap(node).type) ? node : inParentheses(node));

/** For where a comma would end the node. */
const value = (node?: Node | null): Shape =>
  node && unwrap(node).type === "SequenceExpression" ? inParentheses(node) : node;

const list = (nodes: (Node | null)[]): Shape =>
  nodes.map((node, index) => (index > 0 ? [",", value(node)] : value(node)));

/** A pipeline may give a thenable, as `||` may. */
function operatorOf({ type, operator }: Node): string | undefined {
  if (type === "BinaryExpression") return operator === "|>" ? "||" : "+";
  return type === "LogicalExpression" ? operator : undefined;
}

/** A long chain stays flat, or it would nest more deeply than the parser can go. */
const chain: ShapeOf = (node) => [
  operatorOf(node.left) === operatorOf(node) ? node.left : operand(node.left),
  operatorOf(node),
  operand(node.right),
];

function nameOf(key: Node): string {
  if (key.type === "PrivateName") return `#${key.id.name}`;
  return key.type === "Identifier" ? key.name : JSON.stringify(String(key.value));
}

const keyOf = ({ key, computed }: Node): Shape => (computed ? ["[", value(key), "]"] : nameOf(key));

/** Decorators run where computed keys do, so each reads as one more member. */
const decoratorsOf = (node: Node, end: string): Shape =>
  [node, ...(node.params ?? [])].map((owner: Node) =>
    (owner.left?.decorators ?? owner.decorators)?.map((decorator: Node) => [
      "[",
      decorator,
      "]",
      end,
    ]),
  );

const block: ShapeOf = (node) => ["{", node.directives, node.body, "}"];

const call: ShapeOf = (node) => [operand(node.callee), "(", list(node.arguments), ")"];

const member: ShapeOf = ({ object, property, computed }) => [
  operand(object),
  computed ? ["[", property, "]"] : `.${nameOf(property)}`,
];

const array: ShapeOf = ({ elements }) => [
  "[",
  list(elements),
  elements.at(-1) === null && ",",
  "]",
];

const object: ShapeOf = ({ properties }) => [
  "{",
  properties.map((part: Node, index: number) => [
    index > 0 && ",",
    decoratorsOf(part, ":0,"),
    part,
  ]),
  "}",
];

const spread: ShapeOf = (node) => ["...", value(node.argument)];

const signature = (node: Node): Shape => ["(", list(node.params), ")"];

const plainFunction: ShapeOf = (node) => [
  node.async && "async ",
  node.generator ? "function*" : "function ",
  node.id,
  signature(node),
  node.body,
];

const method: ShapeOf = (node) => [
  node.static && "static ",
  node.async && "async ",
  node.generator && "*",
  (node.kind === "get" || node.kind === "set") && `${node.kind} `,
  keyOf(node),
  signature(node),
  node.body,
];

const field: ShapeOf = (node) => [
  node.static && "static ",
  keyOf(node),
  node.value && ["=", value(node.value)],
  ";",
];

const plainClass: ShapeOf = (node) => [
  "class ",
  node.id,
  node.superClass && [" extends ", operand(node.superClass)],
  node.body,
];

/** What is left out of a class's body, such as an overload's signature, has no code to run. */
const classBody: ShapeOf = ({ body }, ancestors) => [
  "{",
  decoratorsOf(ancestors.at(-1)!, ";"),
  body.map((part: Node) => [decoratorsOf(part, ";"), part.type in SHAPES && part]),
  "}",
];

/** Whether a statement can start with the expression, and not be taken for something else. */
function startsStatement(node: Node): boolean {
  const { type, left, expressions } = unwrap(node);
  if (type === "SequenceExpression") return startsStatement(expressions[0]);
  if (type === "AssignmentExpression") return left.type !== "ObjectPattern";
  return type === "AwaitExpression" || TIGHT.test(type);
}

const expressionStatement: ShapeOf = ({ expression }, ancestors) => {
  // In a `do` expression the value counts, and that of a bare `await x;` would not be passed on.
  const hasValue = ancestors.some(({ type }) => type === "DoExpression");
  return [startsStatement(expression) && !hasValue ? expression : inParentheses(expression), ";"];
};

const variables: ShapeOf = (node, ancestors) => {
  const { init, left } = ancestors.at(-1)!;
  return [`${node.kind} `, list(node.declarations), init !== node && left !== node && ";"];
};

const jump = (word: string, target?: Node | null): Shape => [word, target && [" ", target], ";"];

const isOfTypes = ({ importKind, exportKind }: Node) =>
  ["type", "typeof"].includes(importKind ?? exportKind);

const isCode = (node: Node) =>
  /^(Class|Function|Variable)Declaration$/.test(node.type) && !node.declare;

const exportNamed: ShapeOf = (node) => {
  if (!node.declaration) return isOfTypes(node) ? ";" : "export{};";
  return isCode(node.declaration) ? ["export ", node.declaration] : ["{", node.declaration, "}"];
};

const exportDefault: ShapeOf = ({ declaration }) => {
  if (isCode(declaration)) return ["export default ", declaration];
  return /Declaration$|Declare/.test(declaration.type)
    ? ";"
    : ["export default(", declaration, ");"];
};

/** Only one kind of specifier may share the braces, so each is `name as local`. */
const importDeclaration: ShapeOf = (node) =>
  isOfTypes(node) ? ";" : ["import{", list(node.specifiers), "}from", node.source, ";"];

export const SHAPES: Record<string, ShapeOf> = {
  Program: (node) => [node.directives, node.body],
  Directive: (node) => `${JSON.stringify(node.value.value)};`,
  ImportDeclaration: importDeclaration,
  ImportSpecifier: ({ imported, local }) => [imported, " as ", local],
  ImportDefaultSpecifier: ({ local }) => ["default as ", local],
  ImportNamespaceSpecifier: ({ local }) => ['"*" as ', local],
  ExportNamedDeclaration: exportNamed,
  ExportAllDeclaration: exportNamed,
  ExportDefaultDeclaration: exportDefault,

  BlockStatement: block,
  TSModuleBlock: block,
  EmptyStatement: () => ";",
  ExpressionStatement: expressionStatement,
  VariableDeclaration: variables,
  // The space is the declarator's own text, by which it is known again.
  VariableDeclarator: ({ id, init }) => [id, init ? ["=", value(init)] : " "],
  // With an `else` for each `if`, none can go to the wrong one.
  IfStatement: (node) => ["if(", node.test, ")", node.consequent, "else ", node.alternate ?? ";"],
  SwitchStatement: (node) => ["switch(", node.discriminant, "){", node.cases, "}"],
  SwitchCase: ({ test, consequent }) => [test ? ["case ", test] : "default", ":", consequent],
  ForStatement: ({ init, test, update, body }) => [
    ["for(", init && (init.type === "VariableDeclaration" ? init : operand(init))],
    [";", test, ";", update, ")", body],
  ],
  ForInStatement: ({ left, right, body }) => ["for(", left, " in ", right, ")", body],
  ForOfStatement: (node) => [
    node.await ? "for await(" : "for(",
    [node.left, " of ", value(node.right), ")", node.body],
  ],
  WhileStatement: ({ test, body }) => ["while(", test, ")", body],
  DoWhileStatement: ({ body, test }) => ["do ", body, "while(", test, ");"],
  WithStatement: (node) => ["with(", node.object, ")", node.body],
  LabeledStatement: ({ label, body }) => [label, ":", body],
  BreakStatement: ({ label }) => jump("break", label),
  ContinueStatement: ({ label }) => jump("continue", label),
  ReturnStatement: ({ argument }) => jump("return", argument),
  ThrowStatement: ({ argument }) => jump("throw", argument),
  TryStatement: (node) => [
    "try",
    node.block,
    node.handler,
    node.finalizer && ["finally", node.finalizer],
  ],
  CatchClause: ({ param, body }) => ["catch", param && inParentheses(param), body],

  FunctionDeclaration: plainFunction,
  FunctionExpression: plainFunction,
  ArrowFunctionExpression: (node) => [
    [node.async && "async", signature(node), "=>"],
    node.body.type === "BlockStatement" ? node.body : operand(node.body),
  ],
  ClassDeclaration: plainClass,
  ClassExpression: plainClass,
  ClassBody: classBody,
  ClassMethod: method,
  ClassPrivateMethod: method,
  ClassProperty: field,
  ClassPrivateProperty: field,
  ClassAccessorProperty: field,
  StaticBlock: (node) => ["static{", node.body, "}"],
  Decorator: ({ expression }) => value(expression),

  Identifier: ({ name }) => name,
  VoidPattern: () => "_",
  ThisExpression: () => "this",
  Super: () => "super",
  Import: () => "import",
  MetaProperty: ({ meta, property }) => `${meta.name}.${property.name}`,
  StringLiteral: (node) => JSON.stringify(node.value),
  NumericLiteral: (node) => String(node.value),
  BooleanLiteral: (node) => String(node.value),
  NullLiteral: () => "null",
  BigIntLiteral: () => "0n",
  RegExpLiteral: () => "/ /",
  ArrayExpression: array,
  ArrayPattern: array,
  ObjectExpression: object,
  ObjectPattern: object,
  ObjectProperty: (node) => [keyOf(node), ":", value(node.value)],
  ObjectMethod: method,
  SpreadElement: spread,
  RestElement: spread,

  AwaitExpression: ({ argument }) => ["await ", argument ? operand(argument) : "_"],
  YieldExpression: ({ delegate, argument }) => [
    delegate ? "yield*" : "yield",
    argument && [" ", value(argument)],
  ],
  CallExpression: call,
  OptionalCallExpression: call,
  ImportExpression: ({ source, options }) => [
    "import(",
    list(options ? [source, options] : [source]),
    ")",
  ],
  NewExpression: (node) => ["new(", node.callee, ")(", list(node.arguments), ")"],
  MemberExpression: member,
  OptionalMemberExpression: member,
  AssignmentExpression: ({ left, operator, right }) => [left, operator, value(right)],
  AssignmentPattern: ({ left, right }) => [left, "=", value(right)],
  UnaryExpression: ({ operator, argument }) => [
    operator === "throw" ? "void " : `${operator} `,
    operand(argument),
  ],
  UpdateExpression: ({ argument }) => ["++", argument],
  BinaryExpression: chain,
  LogicalExpression: chain,
  ConditionalExpression: ({ test, consequent, alternate }) => [
    [operand(test), "?", value(consequent), ":", value(alternate)],
  ],
  SequenceExpression: ({ expressions }) => list(expressions),
  DoExpression: (node) => (node.async ? ["(async()=>", node.body, ")()"] : ["do", node.body]),
  // Its code is another module's, with awaits and imports of its own.
  ModuleExpression: () => "0",
};
