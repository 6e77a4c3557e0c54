import { either, fieldOf, holdsQuery, NO_QUERY, QUERY, type Value } from "../value.js";
import type { Collection, HelmValue, Text } from "./model.js";
import { literal, optionsOf, textHoldsRules } from "./text.js";

/** The value of a key that a dictionary certainly lacks. */
export const ABSENT: HelmValue = {
  data: NO_QUERY,
  collections: [],
  texts: [],
  files: [],
  isUnknown: false,
  hasBuriedRules: false,
};
export const UNKNOWN: HelmValue = { ...ABSENT, isUnknown: true };
export const BURIED_RULES: HelmValue = { ...UNKNOWN, hasBuriedRules: true };

/** The keys of rules, groups and manifests below which there is no query. */
const KEYS_WITHOUT_QUERIES = new Set(
  "alert record for keep_firing_for labels annotations name interval enabled apiVersion kind metadata".split(
    " ",
  ),
);

const byData = new WeakMap<Value, HelmValue>([[NO_QUERY, UNKNOWN]]);

/** The same data always gives the same object, by which a `Narrowing` recognises its subject. */
export function fromData(data: Value): HelmValue {
  const value = byData.get(data) ?? { ...UNKNOWN, data };
  byData.set(data, value);
  return value;
}

export const fromText = (text: Text): HelmValue => ({ ...ABSENT, texts: optionsOf(text) });
export const fromString = (text: string): HelmValue => fromText(literal(text));

export function collectionOf(
  members: Iterable<readonly [string, HelmValue]>,
  others = ABSENT,
): HelmValue {
  return { ...ABSENT, collections: [{ members: new Map(members), others }] };
}

/** Returns the string or number that the value certainly is, or else undefined. */
export function constantOf(value: HelmValue | undefined): string | undefined {
  if (!value || value.isUnknown || value.collections.length > 0) return undefined;
  const [only, second] = value.texts;
  return only?.kind === "literal" && !second ? only.text : undefined;
}

const union = <Item>(first: readonly Item[], second: readonly Item[]): readonly Item[] =>
  second.length === 0 ? first : [...new Set([...first, ...second])];

/** Describes a value that can be any of these. Returns the first itself if the rest add nothing. */
export function oneOf(...values: readonly HelmValue[]): HelmValue {
  return values.reduce((first, second) => {
    if (first === second || second === ABSENT) return first;
    if (first === ABSENT) return second;
    const both: HelmValue = {
      data: either(first.data, second.data),
      collections: union(first.collections, second.collections),
      texts: union(first.texts, second.texts),
      files: union(first.files, second.files),
      isUnknown: first.isUnknown || second.isUnknown,
      hasBuriedRules: first.hasBuriedRules || second.hasBuriedRules,
    };
    const isSame =
      both.data === first.data &&
      both.collections.length === first.collections.length &&
      both.texts.length === first.texts.length &&
      both.files.length === first.files.length &&
      both.isUnknown === first.isUnknown &&
      both.hasBuriedRules === first.hasBuriedRules;
    const isCondition = first.truth !== undefined || first.narrowing !== undefined;
    return isSame && !isCondition ? first : both;
  }, ABSENT);
}

/** Looks up a key or an index. Without `key`, the result stands for every member. */
export function memberOf(value: HelmValue, key?: string): HelmValue {
  if (key === undefined) {
    const { members, others } = contentOf(value);
    return oneOf(others, ...members.values());
  }
  const found = value.collections.map(({ members, others }) =>
    oneOf(members.get(key) ?? ABSENT, others),
  );
  if (value.isUnknown) found.push(fromData(fieldOf(value.data, key)));
  if (value.data.items && /^\d+$/.test(key)) found.push(fromData(value.data.items));
  if (value.hasBuriedRules && !KEYS_WITHOUT_QUERIES.has(key))
    found.push(key === "expr" ? fromData(QUERY) : BURIED_RULES);
  return oneOf(...found);
}

/** Returns a new collection with everything that the value can have as a member. */
export function contentOf(value: HelmValue): Collection {
  const members = new Map<string, HelmValue>();
  for (const [key, field] of value.data.fields ?? []) members.set(key, fromData(field));
  for (const [key, member] of value.collections.flatMap((each) => [...each.members]))
    members.set(key, oneOf(members.get(key) ?? ABSENT, member));
  const others = oneOf(
    value.isUnknown ? fromData(value.data.items ?? NO_QUERY) : ABSENT,
    value.hasBuriedRules ? BURIED_RULES : ABSENT,
    ...value.collections.map((each) => each.others),
  );
  return { members, others };
}

/** Keeps the possibilities in which the value is a string. */
export function stringsOf({ data, texts, hasBuriedRules }: HelmValue): HelmValue {
  const { isQuery, parsed } = data;
  const strings = { ...(isQuery && QUERY), ...(parsed && { parsed }) };
  return { ...UNKNOWN, data: strings, texts, hasBuriedRules };
}

/** Keeps the possibilities in which the value is not a string. */
export function structuresOf(value: HelmValue): HelmValue {
  const { fields, items } = value.data;
  const data = { ...(fields && { fields }), ...(items && { items }) };
  return { ...value, data, texts: [] };
}

/** Tells whether the value or one of its members holds rules. `isIgnored` can exempt some of them. */
export function holdsRules(value: HelmValue, isIgnored?: (data: Value) => boolean): boolean {
  return [...reachableFrom(value)].some(
    ({ data, texts, hasBuriedRules }) =>
      hasBuriedRules || texts.some(textHoldsRules) || (holdsQuery(data) && !isIgnored?.(data)),
  );
}

/** Lists a value and all members of its collections, which can contain themselves. */
export function reachableFrom(value: HelmValue): Set<HelmValue> {
  const reached = new Set([value]);
  for (const { collections } of reached)
    for (const { members, others } of collections)
      for (const member of [others, ...members.values()]) reached.add(member);
  return reached;
}
