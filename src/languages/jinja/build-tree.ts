import type { Word } from "../ohm/parse.js";
import type { Argument, Expr, Filter, Operation, Parameter, Step, Tag } from "./tree.js";

type Optional<T> = T | undefined;
type Rest<T> = [Word, T][];

const ESCAPED: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", "\n": "" };

const stringValue = ({ text }: Word): string =>
  text.slice(1, -1).replace(/\\([nrt\n"'\\])/g, (_escape, char: string) => ESCAPED[char] ?? char);

const withoutCollection = ({ text }: Word): string => text.slice(text.lastIndexOf(".") + 1);
const withoutSeparators = <T>(rest: Rest<T>): T[] => rest.map(([, item]) => item);
const textsOf = (words: Word[]): string[] => words.map(({ text }) => text);

const operationOf =
  (kind: Operation["kind"]) =>
  (first: Expr, rest: Rest<Expr>): Expr => {
    if (rest.length === 0) return first;
    const operators = rest.map(([operator]) => operator.text);
    return { kind, operands: [first, ...withoutSeparators(rest)], operators };
  };

const chainOf = (subject: Expr, steps: Step[]): Expr =>
  steps.length === 0 ? subject : { kind: "chain", subject, steps };

const tagBuilders = {
  Tag_condition: (_if: Word, condition: Expr): Tag => ({ kind: "condition", condition }),
  Tag_for(_for: Word, targets: string[], _in: Word, collection: Expr, test?: [Word, Expr]): Tag {
    return { kind: "for", targets, collection, condition: test?.[1] };
  },
  Tag_set(_set: Word, targets: string[], _equals: Word, value: Expr): Tag {
    return { kind: "set", targets, value };
  },
  Tag_capture(_set: Word, name: Word, filters: Rest<Filter>): Tag {
    return { kind: "capture", name: name.text, filters: withoutSeparators(filters) };
  },
  Tag_with: (_with: Word, parameters: Parameter[]): Tag => ({ kind: "with", parameters }),
  Tag_macro(_macro: Word, name: Word, parameters: Parameter[]): Tag {
    return { kind: "macro", name: name.text, parameters };
  },
  Tag_call(_call: Word, parameters: Optional<Parameter[]>, callee: Expr): Tag {
    return { kind: "call", parameters: parameters ?? [], callee };
  },
  Tag_filter(_filter: Word, first: Filter, rest: Rest<Filter>): Tag {
    return { kind: "filter", filters: [first, ...withoutSeparators(rest)] };
  },
  Tag_do: (_do: Word, value: Expr): Tag => ({ kind: "do", value }),
  Tag_include: (_include: Word, path: Expr): Tag => ({ kind: "include", path }),
  Tag_import(keyword: Word, path: Expr, _as: Word, name: Word): Tag {
    return { kind: "import", keyword: keyword.text, path, name: name.text };
  },
  Tag_from(_from: Word, path: Expr, _import: Word, names: { name: string; alias: string }[]): Tag {
    return { kind: "from", path, names };
  },
  Tag_load(keyword: Word, _as: Word, name: Word): Tag {
    const parse: Filter = { kind: "filter", name: keyword.text, args: [] };
    return { kind: "capture", name: name.text, filters: parse.name === "load_text" ? [] : [parse] };
  },
  Imported(name: Word, alias?: [Word, Word]) {
    return { name: name.text, alias: (alias?.[1] ?? name).text };
  },
  Targets_enclosed: (_open: Word, names: Word[]) => textsOf(names),
  Targets_bare: textsOf,
  Parameters: (_open: Word, parameters: Parameter[]) => parameters,
  Parameter(name: Word, value?: [Word, Expr]): Parameter {
    return { name: name.text, value: value?.[1] };
  },
};

export const builders = {
  ...tagBuilders,
  Tuple(first: Expr, rest: Rest<Expr>, comma: Optional<Word>): Expr {
    if (rest.length === 0 && !comma) return first;
    return { kind: "list", items: [first, ...withoutSeparators(rest)] };
  },
  Expr(first: Expr, rest: [Word, Expr, Optional<[Word, Expr]>][]): Expr {
    if (rest.length === 0) return first;
    const others = rest.flatMap(([, , otherwise]) => (otherwise ? [otherwise[1]] : []));
    const conditions = rest.map(([, condition]) => condition);
    return { kind: "choice", conditions, results: [first, ...others] };
  },
  Logic: operationOf("logic"),
  Negation(nots: Word[], operand: Expr): Expr {
    return nots.length === 0 ? operand : { kind: "not", operands: [operand], operators: ["not"] };
  },
  Comparison: operationOf("comparison"),
  Arithmetic: operationOf("arithmetic"),
  Chain(signs: Word[], subject: Expr, steps: Step[]): Expr {
    const chain = chainOf(subject, steps);
    if (signs.length === 0) return chain;
    return { kind: "arithmetic", operands: [chain], operators: ["-"] };
  },
  Step_filter: (_pipe: Word, filter: Filter): Step => filter,
  Step_test(_is: Word, _not: Optional<Word>, name: Word, args: Optional<Argument[]>): Step {
    return { kind: "test", name: withoutCollection(name), args: args ?? [] };
  },
  Access_attribute(_dot: Word, { text }: Word): Step {
    if (/^\d+$/.test(text)) return { kind: "index", key: { kind: "number", value: Number(text) } };
    return { kind: "index", key: { kind: "string", value: text } };
  },
  Access_index(_open: Word, key: Optional<Expr>, rest: Rest<Optional<Expr>>): Step {
    if (key && rest.length === 0) return { kind: "index", key };
    const bounds = [key, ...withoutSeparators(rest)].filter((bound) => bound !== undefined);
    return { kind: "slice", bounds };
  },
  Access_call: (args: Argument[]): Step => ({ kind: "call", args }),
  Filter(name: Word, args: Optional<Argument[]>): Filter {
    return { kind: "filter", name: withoutCollection(name), args: args ?? [] };
  },
  TestTail_operand(subject: Expr, steps: Step[]): Argument[] {
    return [{ name: undefined, value: chainOf(subject, steps) }];
  },
  Arguments: (_open: Word, args: Argument[]) => args,
  Argument_named: (name: Word, _equals: Word, value: Expr): Argument => ({
    name: name.text,
    value,
  }),
  /** An unpacked argument, as in `f(**options)`, gets its stars as its name. */
  Argument_positional: (stars: Optional<Word>, value: Expr): Argument => ({
    name: stars?.text,
    value,
  }),
  Strings: (parts: Word[]): Expr => ({ kind: "string", value: parts.map(stringValue).join("") }),
  number: ({ text }: Word): Expr => ({ kind: "number", value: Number(text.replaceAll("_", "")) }),
  Name: ({ text }: Word): Expr => ({ kind: "name", name: text }),
  Group: (_open: Word, inner: Optional<Expr>): Expr => inner ?? { kind: "list", items: [] },
  List: (_open: Word, items: Expr[]): Expr => ({ kind: "list", items }),
  Dict: (_open: Word, entries: [Expr, Expr][]): Expr => ({ kind: "dict", entries }),
  Entry: (key: Expr, _colon: Word, value: Expr): [Expr, Expr] => [key, value],
};
