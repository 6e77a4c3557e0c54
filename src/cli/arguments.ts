import parse from "yargs-parser";
import { checkOption, OPTION_NAMES, optionFromText, type FormatOptions } from "../options.js";
import { quote, suggest } from "../text/words.js";
import { COMMANDS, type Command, type CommandName, type Flag } from "./flags.js";
import { UsageError } from "./terminal.js";

export interface Arguments {
  readonly command: CommandName;
  /** For `expr`, the query. */
  readonly paths: readonly string[];
  /** Only those that were given. */
  readonly options: FormatOptions;
  readonly stdinFilepath: string | undefined;
  readonly help: boolean;
  readonly version: boolean;
  readonly write: boolean;
  readonly check: boolean;
  readonly listDifferent: boolean;
  readonly diff: boolean;
  readonly lenient: boolean;
  readonly verbose: boolean;
  readonly target: 2 | 3;
  readonly fix: boolean;
  readonly reporter: string;
  readonly failOn: string;
  readonly policies: readonly string[];
  readonly requireOwner: boolean;
  readonly enabledRules: readonly string[];
  readonly disabledRules: readonly string[];
}

const BUILT_IN: Command["flags"] = {
  help: { type: "boolean", describe: "", alias: "h" },
  version: { type: "boolean", describe: "" },
};

const ALL_FLAGS = Object.assign(
  {},
  BUILT_IN,
  ...Object.values(COMMANDS).map(({ flags }) => flags),
) as Command["flags"];

/** This is yargs's own parser. The rest of yargs loads only for `--help`, as it slows the start. */
function parseFlags(argv: readonly string[]): parse.Arguments {
  const namesOf = (type: Flag["type"]): string[] =>
    Object.keys(ALL_FLAGS).filter((name) => ALL_FLAGS[name]?.type === type);
  const aliases = Object.entries(ALL_FLAGS).flatMap(([name, { alias }]) =>
    alias ? [[name, alias]] : [],
  );
  return parse([...argv], {
    boolean: namesOf("boolean"),
    string: namesOf("string"),
    alias: Object.fromEntries(aliases) as Record<string, string>,
    configuration: {
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-positional-numbers": false,
      "strip-aliased": true,
    },
  });
}

export function parseArguments(argv: readonly string[]): Arguments {
  // A query can start with a minus sign.
  const isQuery = (word: string): boolean =>
    argv[0] === "expr" && /^-(?!h$|-[a-z-]*(?:=|$)|$)/.test(word);
  const words = argv.filter((word) => !isQuery(word));
  const { _: positionals, ...given } = parseFlags(words) as { _: string[] } & Record<
    string,
    unknown
  >;
  const [first = ""] = positionals;
  const isCommand =
    first !== "format" &&
    Object.hasOwn(COMMANDS, first) &&
    !words.slice(0, words.indexOf(first)).includes("--");
  const command = isCommand ? (first as CommandName) : "format";
  checkFlags(given, command);
  checkSwitches(words);

  const all = (name: string): string[] =>
    given[name] === undefined ? [] : [given[name]].flat().map(String);
  const last = (name: string): string | undefined => all(name).at(-1);
  const isOn = (name: string): boolean => last(name) === "true";
  return {
    command,
    paths: [...positionals.slice(isCommand ? 1 : 0), ...argv.filter(isQuery)],
    options: readOptions(last),
    stdinFilepath: last("stdin-filepath"),
    help: isOn("help"),
    version: isOn("version"),
    write: isOn("write"),
    check: isOn("check"),
    listDifferent: isOn("list-different"),
    diff: isOn("diff"),
    lenient: isOn("lenient"),
    verbose: isOn("verbose"),
    target: last("target") === "2" ? 2 : 3,
    fix: isOn("fix"),
    reporter: last("reporter") ?? "text",
    failOn: last("fail-on") ?? "bug",
    policies: all("policy"),
    requireOwner: isOn("require-owner"),
    enabledRules: all("enable-rule"),
    disabledRules: all("disable-rule"),
  };
}

function checkFlags(given: Record<string, unknown>, command: CommandName): void {
  const flags: Command["flags"] = { ...BUILT_IN, ...COMMANDS[command].flags };
  for (const [name, values] of Object.entries(given)) {
    const flag = Object.hasOwn(flags, name) ? flags[name] : undefined;
    if (!flag) {
      const owner = Object.entries(COMMANDS).find(([, other]) =>
        Object.hasOwn(other.flags, name),
      )?.[0];
      const known = Object.keys(flags).map((each) => `--${each}`);
      const initial = known.filter((each) => name.length === 1 && each[2] === name);
      const advice = owner
        ? `it belongs to \`rulefmt${owner === "format" ? "" : ` ${owner}`}\``
        : suggest(`--${name}`, initial.length > 0 ? initial : known);
      throw new UsageError(`unknown flag ${name.length > 1 ? "--" : "-"}${name}; ${advice}`);
    }
    for (const value of flag.type === "string" ? [values].flat() : []) {
      if (typeof value !== "string" || value === "")
        throw new UsageError(`--${name} needs a value`);
      if (flag.values && !flag.values.includes(value)) {
        throw new UsageError(`unknown --${name} ${quote(value)}; ${suggest(value, flag.values)}`);
      }
    }
  }
}

/** The parser takes any other value for false. */
function checkSwitches(words: readonly string[]): void {
  for (const word of words.slice(0, words.includes("--") ? words.indexOf("--") : undefined)) {
    const [, name = "", value = ""] = /^--([a-z-]+)=(.*)/.exec(word) ?? [];
    if (ALL_FLAGS[name]?.type === "boolean" && !/^(?:true|false)$/.test(value))
      throw new UsageError(`--${name} must be true or false, not ${quote(value)}`);
  }
}

function readOptions(valueOf: (flag: string) => string | undefined): FormatOptions {
  const entries = OPTION_NAMES.flatMap((name) => {
    const text = valueOf(name);
    if (text === undefined) return [];
    const value = optionFromText(text);
    const problem = checkOption(name, value);
    if (problem) throw new UsageError(problem);
    return [[name, value]];
  });
  return Object.fromEntries(entries) as FormatOptions;
}
