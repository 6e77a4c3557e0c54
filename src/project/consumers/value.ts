// An engine follows rules through a template without rendering it. In place of real data it
// computes with abstract values, which say only where the queries of one rule file can be.

/**
 * Describes where a value can hold a query. Each property is one possibility, and a value that
 * depends on a branch of the template can have several. A value with none holds no query.
 */
export interface Value {
  /** The value can be the text of a query, which formatting can spread over several lines. */
  readonly isQuery?: boolean;
  /** The value can be a mapping. Only the keys that lead to a query are listed. */
  readonly fields?: ReadonlyMap<string, Value>;
  /** The value can be a list. One value stands for all of its items. */
  readonly items?: Value;
  /** The value can be YAML or JSON text that holds rules whole. Parsing that text gives this data. */
  readonly parsed?: Value;
}

export const NO_QUERY: Value = {};
export const QUERY: Value = { isQuery: true };

export const holdsQuery = ({ isQuery, fields, items, parsed }: Value): boolean =>
  isQuery === true || fields !== undefined || items !== undefined || parsed !== undefined;

/** Builds a mapping. A key that is given twice can have either of its values. */
export function mappingOf(entries: Iterable<readonly [string, Value]>): Value {
  const fields = new Map<string, Value>();
  for (const [key, value] of entries)
    if (holdsQuery(value)) fields.set(key, either(fields.get(key) ?? NO_QUERY, value));
  return fields.size > 0 ? { fields } : NO_QUERY;
}

export const listOf = (items: Value): Value => (holdsQuery(items) ? { items } : NO_QUERY);

/** Describes the text that `toYaml` makes of this data, or the text of a file that has this data. */
export const textOf = (parsed: Value): Value => (holdsQuery(parsed) ? { parsed } : NO_QUERY);

export const fieldOf = ({ fields }: Value, key: string): Value => fields?.get(key) ?? NO_QUERY;

/** Describes what a loop over the value yields, or a lookup with a key that is not known. */
export const anyMemberOf = ({ fields, items }: Value): Value =>
  anyOf([items ?? NO_QUERY, ...(fields?.values() ?? [])]);

export const anyOf = (values: readonly Value[]): Value => values.reduce(either, NO_QUERY);

/** YAML aliases let a small file repeat a value very often, so each pair is combined only once. */
const combined = new WeakMap<Value, WeakMap<Value, Value>>();

/** Describes a value that can be either of two values, as after `if` and `else`. */
export function either(first: Value, second: Value): Value {
  if (first === second || !holdsQuery(second)) return first;
  if (!holdsQuery(first)) return second;
  const withFirst = combined.get(first) ?? new WeakMap<Value, Value>();
  const value = withFirst.get(second) ?? {
    ...((first.isQuery === true || second.isQuery === true) && QUERY),
    ...mappingOf([...(first.fields ?? []), ...(second.fields ?? [])]),
    ...listOf(either(first.items ?? NO_QUERY, second.items ?? NO_QUERY)),
    ...textOf(either(first.parsed ?? NO_QUERY, second.parsed ?? NO_QUERY)),
  };
  combined.set(first, withFirst.set(second, value));
  return value;
}
