import { parseDuration } from "../languages/promql/literals.js";
import { invalidDuration } from "../rules/validate/keys.js";
import { SourceError } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";
import { quote, suggest } from "../text/words.js";

// This file defines one tree of settings for HCL and YAML, and the parsers that turn the tree into
// typed values. A parser throws a `SourceError` for an invalid setting.

export interface Text extends Span {
  readonly text: string;
  /** Messages show this text, which has `${ENV_NAME}` in place of a value that may be secret. */
  readonly shown: string;
}

export interface Table extends Span {
  readonly kind: "table";
  readonly entries: readonly { readonly key: Text; readonly value: Setting }[];
  /** The quoted labels of an HCL block, such as "prod" in `prometheus "prod" { … }`. */
  readonly labels: readonly Setting[];
}

export type Setting =
  /** Text is read on demand, so that an environment variable must be set only if it is used. */
  | (Span & { readonly kind: "text"; readonly read: () => Text })
  | (Span & { readonly kind: "list"; readonly items: readonly Setting[] })
  | (Span & { readonly kind: "null" })
  | Table;

export type Parser<T> = (setting: Setting) => T;

/** Turns the entries that a table has under one key (none, one or several) into a value. */
export type Field<T> = (found: Table["entries"], key: string, table: Span) => T;
export type Fields = Readonly<Record<string, Field<unknown>>>;
export type Values<F extends Fields> = { readonly [Key in keyof F]: ReturnType<F[Key]> } & {
  readonly at: Span;
};

export function refuse(at: Span, message: string): never {
  throw new SourceError(message, at);
}

const refuseUnknown = (what: string, word: Text, known: readonly string[]): never =>
  refuse(word, `unknown ${what} ${quote(word.shown)}; ${suggest(word.shown, known)}`);

export const text: Parser<Text> = (setting) =>
  setting.kind === "text" ? setting.read() : refuse(setting, "expected a single value here");

export const name: Parser<Text> = (setting) => {
  const value = text(setting);
  return value.text === "" ? refuse(value, "this must not be empty") : value;
};

export const choice =
  <Choice extends string>(what: string, choices: readonly Choice[]): Parser<Choice> =>
  (setting) => {
    const value = text(setting);
    return choices.find((each) => each === value.text) ?? refuseUnknown(what, value, choices);
  };

export const boolean: Parser<boolean> = (setting) => {
  const value = text(setting);
  if (/^(?:true|yes|on)$/i.test(value.text)) return true;
  return /^(?:false|no|off)$/i.test(value.text) ? false : refuse(value, "expected true or false");
};

export const number: Parser<number> = (setting) => {
  const value = text(setting);
  const isNumber = /^\+?(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i.test(value.text);
  if (!isNumber) refuse(value, "expected a number, 0 or more");
  return Number(value.text.replaceAll("_", ""));
};

export interface Limit {
  readonly seconds: number;
  readonly shown: string;
}

export const duration: Parser<Limit> = (setting) => {
  const value = text(setting);
  const seconds = parseDuration(value.text) ?? refuse(value, invalidDuration(value.shown));
  return { seconds, shown: value.shown };
};

export const list =
  <T>(item: Parser<T>): Parser<T[]> =>
  (setting) =>
    setting.kind === "list" ? setting.items.map(item) : refuse(setting, "expected a list here");

export const nonEmptyList =
  <T>(item: Parser<T>): Parser<T[]> =>
  (setting) => {
    const items = list(item)(setting);
    return items.length > 0 ? items : refuse(setting, "this list must not be empty");
  };

function asTable(setting: Setting): Table {
  if (setting.kind === "null") return { ...setting, kind: "table", entries: [], labels: [] };
  return setting.kind === "table" ? setting : refuse(setting, "expected keys with values here");
}

/** Makes a parser for a table in which the user chooses the keys, such as HTTP headers. */
export const mapOf =
  <T>(item: Parser<T>): Parser<Map<string, T>> =>
  (setting) =>
    new Map(asTable(setting).entries.map(({ key, value }) => [key.text, item(value)]));

export const table =
  <F extends Fields>(what: string, fields: F): Parser<Values<F>> =>
  (setting) => {
    const { entries, labels, start, end } = asTable(setting);
    const keys = Object.keys(fields);
    const unknown = entries.find(({ key }) => !keys.includes(key.text))?.key;
    if (unknown) refuseUnknown(what, unknown, keys);
    if (labels[0]) refuse(labels[0], "this block takes no name here");
    const at = { start, end };
    const values = Object.entries(fields).map(([key, field]) => {
      const found = entries.filter((entry) => entry.key.text === key);
      return [key, field(found, key, at)];
    });
    return { ...Object.fromEntries(values), at } as Values<F>;
  };

/** Splits an HCL block such as `prometheus "prod" { … }` into its parsed label and its body. */
export function splitLabel<Label>(
  parse: Parser<Label>,
  setting: Setting,
): { label: Label; body: Table } {
  const block = asTable(setting);
  const [first = refuse(block, "this block needs a name in quotes"), ...labels] = block.labels;
  return { label: parse(first), body: { ...block, labels } };
}

export const labelled =
  <Label, Body>(label: Parser<Label>, body: Parser<Body>): Parser<Body & { label: Label }> =>
  (setting) => {
    const block = splitLabel(label, setting);
    return { label: block.label, ...body(block.body) };
  };

export const optional =
  <T>(parse: Parser<T>): Field<T | undefined> =>
  ([first, second], key) => {
    if (second) refuse(second.key, `${quote(key)} is set twice; remove one`);
    return first && first.value.kind !== "null" ? parse(first.value) : undefined;
  };

/** Declares an optional field for which "" also counts as not set, as it does in pint. */
export const unlessEmpty = <T>(parse: Parser<T>): Field<T | undefined> =>
  optional((setting) => (text(setting).text === "" ? undefined : parse(setting)));

export const withDefault =
  <T>(parse: Parser<T>, value: T): Field<T> =>
  (...args) =>
    optional(parse)(...args) ?? value;

export const required =
  <T>(parse: Parser<T>): Field<T> =>
  (found, key, at) =>
    optional(parse)(found, key, at) ?? refuse(at, `${quote(key)} is missing here`);

export const repeated =
  <T>(parse: Parser<T>): Field<T[]> =>
  (found) =>
    found.map(({ value }) => parse(value));

export const flag: Field<boolean> = withDefault(boolean, false);
export const numberOrZero: Field<number> = withDefault(number, 0);
export const listOrEmpty = <T>(item: Parser<T>): Field<T[]> => withDefault(list(item), []);

export const raw: Parser<Setting> = (setting) => setting;

/** Declares keys that a table accepts, but whose values are not read. */
export const unused = (...keys: string[]): Fields =>
  Object.fromEntries(keys.map((key) => [key, optional(raw)]));

/**
 * Turns a field into a callback that reads it. An offline run never calls the callback, so the
 * environment variables that the value names need not be set.
 */
export const deferred =
  <T>(field: Field<T>): Field<() => T> =>
  (...args) => {
    optional(raw)(...args);
    return () => field(...args);
  };
