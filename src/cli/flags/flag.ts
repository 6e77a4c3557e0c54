import type { FormatOptions } from "../../options.js";
import type { Project } from "../../project/project.js";
import { listOf } from "../../text/words.js";
import type { Terminal } from "../terminal.js";

export interface Flag<Value = unknown> {
  readonly type: "boolean" | "string";
  readonly describe: string;
  readonly alias?: string;
  readonly defaultDescription?: string;
  /** If this is set, the flag accepts only these values. */
  readonly values?: readonly string[];
  /** Computes the flag's value from the typed texts. `given` has one text for each use of the flag. */
  readonly read: (given: readonly string[]) => Value;
}

/** Declares a command's flags by camel-case keys: the key `failOn` is the flag `--fail-on`. */
export type Flags = Readonly<Record<string, Flag>>;

export interface Command {
  readonly usage: string;
  readonly describe: string;
  readonly flags: Flags;
  /** Each example for `--help` is a command line and a description of its effect. */
  readonly examples: readonly (readonly [string, string])[];
}

/** The parsed command line of a command that declares these flags. */
export type Arguments<Declared extends Flags> = {
  readonly [Key in keyof Declared]: ReturnType<Declared[Key]["read"]>;
} & {
  /** These are the positional arguments. For `rulefmt expr`, the one argument is the query. */
  readonly paths: readonly string[];
  /** This holds only the formatting options that were given as flags, without any defaults. */
  readonly options: FormatOptions;
};

/** The code of a command. It resolves to the exit code. */
export type Run<Args> = (args: Args, terminal: Terminal, project: Project) => Promise<number>;

export const flagName = (key: string): string =>
  key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

export const byFlagName = (flags: Flags): Map<string, Flag> =>
  new Map(Object.entries(flags).map(([key, flag]) => [flagName(key), flag]));

export function booleanFlag(describe: string, alias?: string): Flag<boolean> {
  return { type: "boolean", describe, alias, read: (given) => given.at(-1) === "true" };
}

export function stringFlag(
  describe: string,
  defaultDescription?: string,
): Flag<string | undefined> {
  return { type: "string", describe, defaultDescription, read: (given) => given.at(-1) };
}

export function repeatableFlag(
  describe: string,
  defaultDescription?: string,
): Flag<readonly string[]> {
  return {
    type: "string",
    describe: `${describe}; repeatable`,
    defaultDescription,
    read: (given) => given,
  };
}

/** Declares a choice that is undefined unless given, since its default depends on other settings. */
export function optionalChoiceFlag<const Value extends string>(
  describe: string,
  values: readonly Value[],
  defaultDescription: string,
): Flag<Value | undefined> {
  return {
    ...stringFlag(`${describe}: ${listOf(values)}`, defaultDescription),
    values,
    read: (given) => values.find((value) => value === given.at(-1)),
  };
}

export function choiceFlag<const Value extends string>(
  describe: string,
  values: readonly Value[],
  defaultValue: NoInfer<Value>,
): Flag<Value> {
  const flag = optionalChoiceFlag(describe, values, defaultValue);
  return { ...flag, read: (given) => flag.read(given) ?? defaultValue };
}
