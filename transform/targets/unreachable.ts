// Picks what to warn about: a function that a wrapper is given, and that is written elsewhere.
// Whether an import is a function cannot be seen, so among several values their names decide.
import type { ObjectExpression, Property } from "acorn";
import type { Settings } from "../options.js";
import { keyName, lastName, unwrap, type Node } from "../parse/ast.js";
import type { Resolve } from "./bindings.js";
import { ASYNC_WORD } from "./filter.js";
import { createPassedInTest } from "./passed-in.js";
import { createContextTest } from "./receivers.js";
import type { Tracer } from "./tracer.js";
import { argumentsOf, type WrapperUse } from "./wrappers.js";

/** Keys under which an object holds the function that the wrapper is there to run. */
const HANDLER_KEY = /^(run|handle|execute|perform|process|setup|load|fn|callback)$|[hH]andler$/;
const LISTENER_KEY = /^on[A-Z]/;
const DATA_NAME =
  /^[A-Z\d_]+$|^(id|key|name|path|props)$|(Id|Key|Name|[sS]chema|[oO]ptions|[cC]onfig)$/;

export function createUnreachableFinder(
  code: string,
  { wrappers, asyncFunctions, objectDefinitions }: Settings,
  resolve: Resolve,
  tracer: Tracer,
): (use: WrapperUse) => Node[] {
  const { reach, propertiesOf } = tracer;
  const isContext = createContextTest(resolve);
  const isPassedIn = createPassedInTest(resolve, tracer);
  const isElsewhere = (node: Node) => isReference(node) && !reach(node) && !isPassedIn(node);

  function inCallAsync({ direct }: WrapperUse): Node[] {
    const [, callback, extra] = direct!.arguments;
    return callback && !extra && isElsewhere(callback) && isContext(direct!.callee)
      ? [callback]
      : [];
  }

  /** The value of a name that has just one, or else the node itself. */
  function valueOf(node: Node): Node {
    const values = resolve(unwrap(node))?.values;
    return unwrap(values?.length === 1 ? values[0]! : node);
  }

  function isHandler(property: Property): boolean {
    if (!reach(property.value) || LISTENER_KEY.test(keyOf(property))) return false;
    const isAsync = ({ start, end }: Node) => ASYNC_WORD.test(code.slice(start, end));
    return HANDLER_KEY.test(keyOf(property)) || [property, valueOf(property.value)].some(isAsync);
  }

  function inArguments(use: WrapperUse): Node[] {
    const all = argumentsOf(use);
    const objects = all.map(valueOf).filter(isObject);
    const rest = all.filter((node) => !isObject(valueOf(node)));
    const properties = objects.flatMap(({ properties }) => properties).filter(isProperty);
    const hasHandler = rest.some(reach) || properties.some(isHandler);

    // A wrapper that gains an argument takes its function last. Others may take options after it.
    const takesLast = asyncFunctions.has(use.wrapper) && use.direct;
    const isAmongOthers = use.calls.length > 1 || all.some(reach);
    const given = (hasHandler ? [] : takesLast ? all.slice(-1) : rest).findLast(
      (node) => isElsewhere(node) && !(isAmongOthers && isData(node)),
    );
    if (given) return [given];
    if (objectDefinitions.has(use.wrapper)) return [];
    return properties
      .filter(({ key, value }) => isElsewhere(value) && !isData(key) && !isData(value))
      .filter((property) => !hasHandler || HANDLER_KEY.test(keyOf(property)))
      .map(({ value }) => value);
  }

  const inListedKeys = (use: WrapperUse): Node[] =>
    (objectDefinitions.get(use.wrapper) ?? [])
      .flatMap((key) => argumentsOf(use).flatMap((argument) => propertiesOf(argument, key)))
      .filter(isElsewhere);

  return (use) => {
    const isListed = wrappers.has(use.wrapper) || asyncFunctions.has(use.wrapper);
    const find = use.wrapper === "callAsync" ? inCallAsync : inArguments;
    return [...(isListed ? find(use) : []), ...inListedKeys(use)];
  };
}

const isObject = (node: Node): node is ObjectExpression => node.type === "ObjectExpression";

const isProperty = (node: Node): node is Property => node.type === "Property";

const keyOf = ({ key, computed }: Property) => keyName(key, computed) ?? "";

const isData = (node: Node) => DATA_NAME.test(lastName(unwrap(node)) ?? "");

function isReference(node: Node): boolean {
  const value = unwrap(node);
  if (value.type === "Identifier") return value.name !== "undefined";
  return value.type === "MemberExpression" || value.type === "CallExpression";
}
