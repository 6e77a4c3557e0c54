import type { Edition } from "./editions.js";
import { quote, suggest } from "./text/words.js";

export type DialectName = "promql" | "metricsql" | "logql";

export interface FormatOptions {
  /** The edition selects a set of defaults. The default, 1, keeps the results of the first release. */
  readonly edition?: Edition;
  /** The expressions are read in this query language. The default is `auto`. */
  readonly dialect?: "auto" | DialectName;
  /** An expression may fill this many columns, not counting YAML indentation. The default is 100. */
  readonly width?: number;
  /** The style decides where the lines of an expression break. The default is `standard`. */
  readonly style?: "standard" | "promtool" | "preserve";
  /** `always`, the default, writes each expression as a `|` block. `multiline` exempts one-liners. */
  readonly block?: "always" | "multiline";
  /** If this is true, regexp matchers are simplified: `a=~"b"` becomes `a="b"`. The default is false. */
  readonly simplify?: boolean;
}

export type Options = Required<FormatOptions>;
export type OptionName = keyof Options;

export interface OptionDefinition {
  readonly prettierName: string;
  readonly description: string;
  readonly default: Options[OptionName];
  /** This maps each allowed value of the option to its description. */
  readonly choices?: Readonly<Record<string, string>>;
  /** This is the largest value that a numeric option accepts. */
  readonly max?: number;
}

/** This table defines the options for the flags, `.rulefmt.yml`, the library and the plugin alike. */
export const OPTIONS = {
  edition: {
    prettierName: "promqlEdition",
    description: "Which defaults apply: 2 for today's, 1 for those of the first release",
    default: 1,
    max: 2,
  },
  dialect: {
    prettierName: "promqlDialect",
    description: "The language of the expressions",
    default: "auto",
    choices: {
      auto: "Tell by the manifest's kind, the group's keys and the syntax",
      promql: "PromQL, for Prometheus, Thanos and Mimir",
      metricsql: "MetricsQL, for VictoriaMetrics",
      logql: "LogQL, for Loki",
    },
  },
  width: {
    prettierName: "promqlWidth",
    description: "Line width for PromQL, not counting YAML indentation",
    default: 100,
  },
  style: {
    prettierName: "promqlStyle",
    description: "How to lay out PromQL",
    default: "standard",
    choices: {
      standard: "Break long lines at the loosest operator first",
      promtool: "Print what `promtool promql format` prints",
      preserve: "Keep the author's line breaks and relative indentation",
    },
  },
  block: {
    prettierName: "promqlBlock",
    description: "When to write an expression as a | block",
    default: "always",
    choices: {
      always: "Every expression becomes a block",
      multiline: "One-line expressions stay beside their key",
    },
  },
  simplify: {
    prettierName: "promqlSimplify",
    description: "Remove redundant anchors, and turn literal regexps into = or !=",
    default: false,
  },
} as const satisfies Record<OptionName, OptionDefinition>;

export const OPTION_NAMES = Object.keys(OPTIONS) as OptionName[];

/** Converts the text of a flag or a setting to a number or a boolean, if it spells one. */
export function optionFromText(text: string): unknown {
  if (/^\d+$/.test(text)) return Number(text);
  return /^(?:true|false)$/i.test(text) ? text.toLowerCase() === "true" : text;
}

/** Returns an error message if the value is not valid for the option, else undefined. */
export function checkOption(name: OptionName, value: unknown): string | undefined {
  const definition: OptionDefinition = OPTIONS[name];
  const shown = quote(String(value));
  if (definition.choices) {
    const choices = Object.keys(definition.choices);
    if (typeof value === "string" && choices.includes(value)) return undefined;
    return `unknown ${name} ${shown}; ${suggest(String(value), choices)}`;
  }
  if (typeof definition.default === "boolean") {
    if (typeof value === "boolean") return undefined;
    return `${name} must be true or false, not ${shown}`;
  }
  const { max = Infinity } = definition;
  if (typeof value === "number" && Number.isSafeInteger(value) && value > 0 && value <= max)
    return undefined;
  const range = max === Infinity ? "above 0" : `from 1 to ${max}`;
  return `${name} must be a whole number ${range}, not ${shown}`;
}

/** Merges layers of options over the defaults, later layers winning. Throws on an invalid value. */
export function resolveOptions(...layers: readonly (FormatOptions | undefined)[]): Options {
  const entries = OPTION_NAMES.map((name) => {
    const layer = layers.findLast((candidate) => candidate?.[name] !== undefined);
    const value = layer?.[name] ?? OPTIONS[name].default;
    const problem = checkOption(name, value);
    if (problem) throw new TypeError(problem);
    return [name, value];
  });
  return Object.fromEntries(entries) as Options;
}
