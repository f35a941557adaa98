import {
  refuseOption,
  refuseUnknownOptions,
  resolveOptions,
  TRANSFORMER_OPTIONS,
  type Settings,
} from "../../transform/internal.js";

type NameTest = (name: string) => boolean;

export interface RuleSettings {
  transform: Settings;
  composables: NameTest[];
  allow: NameTest[];
}

export function resolveRuleOptions(options: object = {}): RuleSettings {
  refuseUnknownOptions(options, ["composables", "allow", ...TRANSFORMER_OPTIONS]);
  const { composables = ["/^use[A-Z]/"], allow = [], ...rest } = options as Record<string, unknown>;
  return {
    transform: resolveOptions(rest),
    composables: createNameTests("composables", composables),
    allow: createNameTests("allow", allow),
  };
}

const NAME = /^[\p{ID_Continue}$]+(\.[\p{ID_Continue}$]+)?$/u;

/** A pattern is written as a string, because oxlint hands a rule its options as JSON. */
function createNameTests(option: string, list: unknown): NameTest[] {
  const refuse = (value: unknown) =>
    refuseOption(option, 'an array of names and patterns, like ["inject", "/^use[A-Z]/"]', value);
  if (!Array.isArray(list)) return refuse(list);

  return list.map((item: unknown): NameTest => {
    if (typeof item !== "string") return refuse([item instanceof RegExp ? "a RegExp" : item]);
    if (NAME.test(item)) return (name) => name === item;
    const [, source, flags] = /^\/(.+)\/([iu]*)$/.exec(item) ?? refuse([item]);
    try {
      const pattern = new RegExp(source!, flags);
      return (name) => pattern.test(name);
    } catch {
      return refuse([item]);
    }
  });
}
