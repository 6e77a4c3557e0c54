import {
  anyMemberOf,
  anyOf,
  fieldOf,
  holdsQuery,
  listOf,
  mappingOf,
  NO_QUERY,
  QUERY,
  type Value,
} from "../value.js";
import { isLiteral, matcherOf, UNKNOWN, type Pattern } from "./patterns.js";

/** A mapping keeps a value under this key when the real key is computed, as in `{ name: rules }`. */
export const ANY_KEY = UNKNOWN;

/** Describes data that holds queries at places that are not known, such as parsed output of a template. */
export const UNKNOWN_SHAPE: Value = { items: QUERY, fields: new Map([[ANY_KEY, QUERY]]) };

export const mappingWithAnyKey = (value: Value): Value => mappingOf([[ANY_KEY, value]]);

/** Returns the key under which a mapping keeps a value whose key is one of these patterns. */
export const keyOf = ([first, ...others]: readonly Pattern[]): string =>
  first !== undefined && others.length === 0 && isLiteral(first) ? first : ANY_KEY;

export const namedMemberOf = (value: Value, key: string): Value =>
  anyOf([fieldOf(value, key), fieldOf(value, ANY_KEY)]);

/** Describes `value[key]`, where the key is one of these patterns. */
export function memberOf(value: Value, keys: readonly Pattern[]): Value {
  const members = keys.flatMap((key) => {
    if (/^[\0*]+$/.test(key)) return anyMemberOf(value);
    if (/^\d+$/.test(key)) return [namedMemberOf(value, key), value.items ?? NO_QUERY];
    if (isLiteral(key)) return namedMemberOf(value, key);
    const matches = matcherOf(key);
    const fields = [...(value.fields ?? [])];
    return fields.filter(([name]) => name === ANY_KEY || matches(name)).map(([, field]) => field);
  });
  return anyOf(members);
}

/** Returns a mapping with the fields whose keys pass the test, and those whose keys are not known. */
export const withFields = ({ fields }: Value, keeps: (key: string) => boolean): Value =>
  mappingOf([...(fields ?? [])].filter(([key]) => key === ANY_KEY || keeps(key)));

/** Describes the result of `flatten`. Lists may stay nested, since Ansible can flatten only some levels. */
export function flattened(list: Value): Value {
  const levels: Value[] = [];
  for (let level = list.items; level; level = level.items) levels.push(level);
  return listOf(anyOf(levels));
}

/** Returns true when a value can be text, such as a query, and not only a list or a mapping. */
export const canBeText = ({ isQuery, parsed }: Value): boolean =>
  isQuery === true || parsed !== undefined;

const inclusions = new WeakMap<Value, WeakMap<Value, boolean>>();

/** Returns true when `whole` has a query at every place where `part` has one. */
export function includes(whole: Value | undefined, part: Value | undefined): boolean {
  if (!part || whole === part || !holdsQuery(part)) return true;
  if (!whole || (part.isQuery && !whole.isQuery)) return false;
  const known = inclusions.get(whole) ?? new WeakMap<Value, boolean>();
  const isIncluded =
    known.get(part) ??
    (includes(whole.items, part.items) &&
      includes(whole.parsed, part.parsed) &&
      [...(part.fields ?? [])].every(([key, field]) => includes(whole.fields?.get(key), field)));
  inclusions.set(whole, known.set(part, isIncluded));
  return isIncluded;
}
