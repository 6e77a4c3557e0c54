import { indented, jsonOf, trimmed, withShape, type Shaped } from "../tracing/insertion.js";
import { canBeText, flattened, mappingWithAnyKey, memberOf } from "../tracing/members.js";
import type { Pattern } from "../tracing/patterns.js";
import { anyMemberOf, anyOf, holdsQuery, listOf, NO_QUERY, textOf, type Value } from "../value.js";

// This table holds the functions of Terraform that are known to keep a query whole. Any other one is
// unsafe, including `distinct` and `toset`, which compare the text of queries.

/** A function returns undefined if it is not safe for these arguments. */
type Operation = (
  args: readonly Shaped[],
  patternsAt: (index: number) => readonly Pattern[],
) => Shaped | undefined;

/** Makes a function of its first argument. The rules must not be among the others. */
const ofFirst =
  (operation: (first: Shaped) => Shaped | undefined): Operation =>
  ([first = NO_QUERY, ...others]) =>
    others.some(holdsQuery) ? undefined : operation(first);

const ofData = (operation: (data: Value) => Value): Operation =>
  ofFirst((first) => (canBeText(first) ? undefined : operation(first)));

const indent: Operation = ([, text = NO_QUERY], patternsAt) => {
  const width = Number(patternsAt(0).join());
  return Number.isInteger(width) ? indented(text, width, false) : undefined;
};

const lookup: Operation = (
  [mapping = NO_QUERY, key = NO_QUERY, fallback = NO_QUERY],
  patternsAt,
) => (holdsQuery(key) ? undefined : anyOf([memberOf(mapping, patternsAt(1)), fallback]));

const ROWS: readonly (readonly [string, Operation])[] = [
  ["try coalesce coalescelist concat merge tolist tomap tostring sensitive nonsensitive", anyOf],
  ["can", () => NO_QUERY],
  ["length keys", ofData(() => NO_QUERY)],
  ["reverse slice", ofData((list) => list)],
  ["element one", ofData(anyMemberOf)],
  ["values", ofData((mapping) => listOf(anyMemberOf(mapping)))],
  ["flatten", ofData(flattened)],
  ["chunklist", ofData(listOf)],
  [
    "zipmap",
    ([keys = NO_QUERY, values = NO_QUERY]) =>
      holdsQuery(keys) ? undefined : mappingWithAnyKey(anyMemberOf(values)),
  ],
  ["lookup", lookup],
  [
    "yamldecode jsondecode",
    ofFirst((text) => (text.isQuery ? undefined : (text.parsed ?? NO_QUERY))),
  ],
  // `yamlencode` makes a block scalar of a lone query with several lines, which is not valid everywhere.
  ["yamlencode", ofData(textOf)],
  ["jsonencode", ofFirst(jsonOf)],
  [
    "base64encode base64gzip",
    ofFirst((text) => (text.isQuery ? undefined : withShape(text, { isEscaped: true }))),
  ],
  ["base64decode", ofFirst((text) => withShape(text, {}))],
  // A checksum changes with any edit of the file, and only tells Terraform to deploy the file again.
  ["md5 sha1 sha256 sha512 base64sha256", ofFirst((text) => (text.isQuery ? undefined : NO_QUERY))],
  ["indent", indent],
  ["trimspace", ofFirst(trimmed)],
  ["chomp", ofFirst((text) => text)],
];

const FUNCTIONS = new Map(
  ROWS.flatMap(([names, operation]) => names.split(" ").map((name) => [name, operation])),
);

/** Returns the result of a call, or undefined if it could depend on a query's layout. */
export const applyFunction = (name: string, ...call: Parameters<Operation>): Shaped | undefined =>
  call[0].some(holdsQuery) ? FUNCTIONS.get(name)?.(...call) : NO_QUERY;
