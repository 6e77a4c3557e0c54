import parse from "yargs-parser";
import { DISK } from "../io/disk.js";
import { checkOption, OPTION_NAMES, optionFromText, type FormatOptions } from "../options.js";
import { UsageError } from "../project/errors.js";
import { quote, suggest } from "../text/words.js";
import { COMMANDS, type CommandName } from "./command-list.js";
import { booleanFlag, byFlagName, flagName, type Flag } from "./flags/flag.js";

export interface Call {
  readonly command: CommandName;
  readonly help: boolean;
  readonly version: boolean;
  /** This also holds the paths and the value of each of the command's flags. */
  readonly args: { readonly options: FormatOptions };
}

type FlagsByName = ReadonlyMap<string, Flag>;

const BUILT_IN = { help: booleanFlag("", "h"), version: booleanFlag("") };
const COMMAND_NAMES = Object.keys(COMMANDS) as CommandName[];

const flagsOf = (command: CommandName): FlagsByName =>
  byFlagName({ ...BUILT_IN, ...COMMANDS[command].flags });

/** Flags may come before the command's name, so finding that name needs the flags of all commands. */
const ALL_FLAGS: FlagsByName = new Map(COMMAND_NAMES.flatMap((command) => [...flagsOf(command)]));

export function parseArguments(argv: readonly string[]): Call {
  const command = findCommand(argv);
  const isQuery = (word: string, index: number): boolean =>
    command === "expr" && index > argv.indexOf("expr") && isSignedQuery(word, argv[index - 1]);
  const words = argv.filter((word, index) => !isQuery(word, index));
  const { positionals, given } = parseWords(words);
  for (const [name, values] of given) checkFlag(name, values, command);
  checkBooleanValues(words);

  const textsOf = (key: string): string[] => given.get(flagName(key))?.map(String) ?? [];
  const values = Object.entries(COMMANDS[command].flags).map(
    ([key, flag]) => [key, flag.read(textsOf(key))] as const,
  );
  const paths = [...positionals.slice(command === "format" ? 0 : 1), ...argv.filter(isQuery)];
  const args = { ...Object.fromEntries(values), paths, options: readOptions(textsOf) };
  return {
    command,
    help: BUILT_IN.help.read(textsOf("help")),
    version: BUILT_IN.version.read(textsOf("version")),
    args,
  };
}

/** This uses only yargs's parser. The rest of yargs is slow to load, and serves only `--help`. */
function parseWords(words: readonly string[]): {
  positionals: string[];
  given: Map<string, unknown[]>;
} {
  const flags = [...ALL_FLAGS];
  const namesOf = (type: Flag["type"]): string[] =>
    flags.filter(([, flag]) => flag.type === type).map(([name]) => name);
  const aliases = flags.flatMap(([name, { alias }]) => (alias ? [[name, alias] as const] : []));
  const { _: positionals, ...given } = parse([...words], {
    boolean: namesOf("boolean"),
    string: namesOf("string"),
    alias: Object.fromEntries(aliases),
    configuration: {
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-positional-numbers": false,
      "strip-aliased": true,
    },
  });
  return {
    positionals: positionals.map(String),
    given: new Map(Object.entries<unknown>(given).map(([name, value]) => [name, [value].flat()])),
  };
}

const beforeDoubleDash = (words: readonly string[]): readonly string[] =>
  words.includes("--") ? words.slice(0, words.indexOf("--")) : words;

/** The formatter has no command name, so a first word that names no command is a path to format. */
function findCommand(argv: readonly string[]): CommandName {
  const [first] = parseWords(beforeDoubleDash(argv)).positionals;
  if (first === "test-rules" && namesPathToFormat(first, argv)) return "format";
  return COMMAND_NAMES.find((name) => name === first) ?? "format";
}

/** Tells whether a word such as `test-rules` is meant as an existing file or folder to format. */
function namesPathToFormat(command: CommandName, argv: readonly string[]): boolean {
  const { positionals, given } = parseWords(argv);
  const suits = (owner: CommandName): boolean =>
    [...given.keys()].every((name) => flagsOf(owner).has(name));
  const readsAsCommand = argv[0] === command && positionals.length > 1 && suits(command);
  return suits("format") && !readsAsCommand && DISK.exists(command);
}

/** Tells whether a word with a leading dash is a query, such as `-up`, and not a flag or its value. */
function isSignedQuery(word: string, previous = ""): boolean {
  if (!word.startsWith("-") || word === "-" || word === "-h") return false;
  const isLongFlag = /^--[a-z-]*(?:$|=(?!=))/.test(word);
  const isValue = previous.startsWith("--") && ALL_FLAGS.get(previous.slice(2))?.type === "string";
  return !isLongFlag && !isValue;
}

function checkFlag(name: string, values: readonly unknown[], command: CommandName): void {
  const flag = flagsOf(command).get(name);
  if (!flag) {
    const dashes = name.length > 1 ? "--" : "-";
    throw new UsageError(`unknown flag ${dashes}${name}; ${adviceOnUnknownFlag(name, command)}`);
  }
  if (flag.type === "boolean") return;
  for (const value of values) {
    if (typeof value !== "string" || value === "") throw new UsageError(`--${name} needs a value`);
    if (flag.values && !flag.values.includes(value))
      throw new UsageError(`unknown --${name} ${quote(value)}; ${suggest(value, flag.values)}`);
  }
}

function adviceOnUnknownFlag(name: string, command: CommandName): string {
  const owner = COMMAND_NAMES.find((other) => flagsOf(other).has(name));
  if (owner) return `it belongs to \`${owner === "format" ? "rulefmt" : `rulefmt ${owner}`}\``;
  const known = [...flagsOf(command).keys()].map((each) => `--${each}`);
  const sameInitial = known.filter((each) => name.length === 1 && each.startsWith(`--${name}`));
  const advice = suggest(`--${name}`, sameInitial.length > 0 ? sameInitial : known);
  return command === "expr" ? `a query that looks like a flag goes after "--"; ${advice}` : advice;
}

/** Refuses values such as `--write=yes`, which yargs's parser would silently read as false. */
function checkBooleanValues(words: readonly string[]): void {
  for (const word of beforeDoubleDash(words)) {
    const [, name = "", value = ""] = /^--([a-z-]+)=(.*)/.exec(word) ?? [];
    if (ALL_FLAGS.get(name)?.type === "boolean" && value !== "true" && value !== "false")
      throw new UsageError(`--${name} must be true or false, not ${quote(value)}`);
  }
}

function readOptions(textsOf: (key: string) => readonly string[]): FormatOptions {
  const options: Record<string, unknown> = {};
  for (const name of OPTION_NAMES) {
    const text = textsOf(name).at(-1);
    if (text === undefined) continue;
    options[name] = optionFromText(text);
    const problem = checkOption(name, options[name]);
    if (problem) throw new UsageError(problem);
  }
  return options;
}
