import { indented, jsonOf, trimmed, withShape, type Shaped } from "../tracing/insertion.js";
import {
  canBeText,
  flattened,
  mappingWithAnyKey,
  memberOf,
  withFields,
} from "../tracing/members.js";
import { ANY_STRING, isLiteral, type Pattern } from "../tracing/patterns.js";
import {
  anyMemberOf,
  anyOf,
  fieldOf,
  holdsQuery,
  listOf,
  mappingOf,
  NO_QUERY,
  textOf,
  type Value,
} from "../value.js";

// These tables hold the filters and methods of Jinja, Ansible and Salt that are known to keep a query
// whole. Any other one is unsafe, including `unique` and `union`, which compare the text of queries.

export interface EvaluatedArgument {
  readonly name: string | undefined;
  readonly value: Shaped;
  /** Returns what is known of the argument as a string. A number or `true` is given as its text. */
  readonly patterns: () => readonly Pattern[];
}

type Args = readonly EvaluatedArgument[];
/** An operation returns undefined if it is not safe for this subject or these arguments. */
type Operation = (subject: Shaped, args: Args) => Shaped | undefined;

/** These tests ask only for a value's type or presence, which formatting does not change. */
export const TESTS_OF_TYPE = new Set(
  "defined undefined none string mapping sequence iterable number integer float boolean true false truthy falsy list".split(
    " ",
  ),
);

/** A tuple is a mapping from positions. Its keys are digits, so that `pair[1]` finds the second item. */
const pairOf = (second: Value): Value => mappingOf([["1", second]]);

/** Describes what a loop over a value yields. A loop over a mapping yields its keys, which hold no query. */
export const itemsOf = (value: Value): Value =>
  anyOf([value.items ?? NO_QUERY, fieldOf(value, "0"), fieldOf(value, "1")]);

const valuesOf = (args: Args): Value[] => args.map(({ value }) => value);

function argument(args: Args, position: number, name: string): EvaluatedArgument | undefined {
  const positional = args.filter((each) => each.name === undefined);
  return args.find((each) => each.name === name) ?? positional[position];
}

function literalOf(arg: EvaluatedArgument | undefined, otherwise: string): string | undefined {
  const [first, ...others] = arg?.patterns() ?? [otherwise];
  return first !== undefined && isLiteral(first) && others.length === 0 ? first : undefined;
}

/** Follows a path such as `labels.team`, or Salt's `prometheus:rules`, into a value. */
export const atPath = (value: Value, paths: readonly Pattern[], separator: string): Value =>
  anyOf(
    paths.map((path) => path.split(separator).reduce((part, key) => memberOf(part, [key]), value)),
  );

function attributeOf(list: Value, path: EvaluatedArgument | undefined): Value {
  return path ? atPath(itemsOf(list), path.patterns(), ".") : itemsOf(list);
}

/** Limits an operation to lists and mappings, since on text it would work on the characters. */
const onData =
  (operation: Operation): Operation =>
  (subject, args) =>
    canBeText(subject) ? undefined : operation(subject, args);

const onText =
  (operation: Operation): Operation =>
  (subject, args) =>
    (subject.fields ?? subject.items) ? undefined : operation(subject, args);

const unchanged: Operation = (subject) => subject;
const orArguments: Operation = (subject, args) => anyOf([subject, ...valuesOf(args)]);
const oneItem = onData(itemsOf);
const asList = onData((subject) => listOf(itemsOf(subject)));
const asPairs = onData((subject) => listOf(pairOf(anyMemberOf(subject))));
const withoutQuery = onData(() => NO_QUERY);
const parse = onText((text) => (text.isQuery ? undefined : (text.parsed ?? NO_QUERY)));
/** A lone query becomes a YAML document whose end marker and indentation depend on its lines. */
const toYaml = onData(textOf);
const merge = onData((subject, args) => {
  const all = anyOf([subject, ...valuesOf(args)]);
  return anyOf([withFields(all, () => true), all.items ?? NO_QUERY]);
});

const indent = onText((text, args) => {
  const width = Number(literalOf(argument(args, 0, "width"), "4"));
  const first = literalOf(argument(args, 1, "first") ?? argument(args, 1, "indentfirst"), "false");
  if (!Number.isInteger(width) || first === undefined) return undefined;
  return indented(text, width, /^(?:true|1)$/i.test(first));
});

const trim = onText((text, args) => (args.length === 0 ? trimmed(text) : undefined));

const selectByAttribute = onData((list, args) => {
  const test = literalOf(args[1], "truthy") ?? "";
  const readsQuery = holdsQuery(attributeOf(list, args[0])) && !TESTS_OF_TYPE.has(test);
  return readsQuery || valuesOf(args).some(holdsQuery) ? undefined : list;
});

const selectItems = onData((list, args) =>
  TESTS_OF_TYPE.has(literalOf(args[0], "truthy") ?? "") ? listOf(itemsOf(list)) : undefined,
);

/** Keeps the items of a list whose order or identity is decided by an attribute that holds no query. */
const byAttribute = (position: number, result: (items: Value) => Value): Operation =>
  onData((list, args) => {
    const compared = attributeOf(list, argument(args, position, "attribute"));
    return holdsQuery(compared) ? undefined : result(itemsOf(list));
  });

const map = onData((list, args) => {
  const attribute = args.find(({ name }) => name === "attribute");
  if (attribute) return listOf(anyOf([attributeOf(list, attribute), ...valuesOf(args)]));
  const name = literalOf(args[0], "")?.split(".").at(-1) ?? "";
  const item = applyFilter(name, itemsOf(list), args.slice(1));
  return item && listOf(item);
});

const get = onData((mapping, args) => {
  return anyOf([memberOf(mapping, args[0]?.patterns() ?? ANY_STRING), ...valuesOf(args.slice(1))]);
});

/** Describes `key | extract(container, more_keys)`, as in `hosts | map("extract", hostvars, "rules")`. */
const extract: Operation = (key, [container, moreKeys]) => {
  if (holdsQuery(key) || !container) return undefined;
  let member = anyMemberOf(container.value);
  if (!moreKeys) return member;
  // The patterns of a list of keys are its items, in no order. Each of them is tried at each level.
  const keys = moreKeys.patterns();
  const levels: Value[] = [];
  while (levels.length < keys.length) {
    member = memberOf(member, keys);
    levels.push(member);
  }
  return anyOf(levels);
};

function table(rows: readonly (readonly [string, Operation])[]): ReadonlyMap<string, Operation> {
  return new Map(
    rows.flatMap(([names, operation]) => names.split(" ").map((name) => [name, operation])),
  );
}

const FILTERS = table([
  ["mandatory safe", unchanged],
  ["string", onText(unchanged)],
  ["default d", orArguments],
  ["ternary", (_condition, args) => anyOf(valuesOf(args))],
  ["to_json to_nice_json tojson json yaml_encode yaml_dquote", jsonOf],
  ["to_yaml to_nice_yaml yaml", toYaml],
  [
    "from_yaml from_json load_yaml load_json",
    (subject, args) => (canBeText(subject) ? parse(subject, args) : subject),
  ],
  [
    "from_yaml_all",
    (text, args) => {
      const data = parse(text, args);
      return data && listOf(data);
    },
  ],
  [
    "b64encode",
    onText((text) => (text.isQuery ? undefined : withShape(text, { isEscaped: true }))),
  ],
  ["b64decode", onText((text) => withShape(text, {}))],
  ["indent", indent],
  ["trim", trim],
  ["length count bool", withoutQuery],
  ["type_debug", () => NO_QUERY],
  ["first last random", oneItem],
  ["list reverse shuffle", asList],
  ["flatten", onData(flattened)],
  ["batch slice", onData((list) => listOf(listOf(itemsOf(list))))],
  ["items dictsort", (mapping, args) => (args.length === 0 ? asPairs(mapping, args) : undefined)],
  [
    "dict2items",
    (mapping, args) => {
      const key = literalOf(argument(args, 1, "value_name"), "value");
      return key === undefined ? undefined : listOf(mappingOf([[key, anyMemberOf(mapping)]]));
    },
  ],
  [
    "items2dict",
    (list, args) => {
      const key = argument(args, 1, "value_name")?.patterns() ?? ["value"];
      return mappingWithAnyKey(memberOf(itemsOf(list), key));
    },
  ],
  [
    "subelements",
    onData((list, args) =>
      listOf(
        mappingOf([
          ["0", anyMemberOf(list)],
          ["1", itemsOf(attributeOf(listOf(anyMemberOf(list)), args[0]))],
        ]),
      ),
    ),
  ],
  ["combine", merge],
  ["selectattr rejectattr", selectByAttribute],
  ["select reject", selectItems],
  ["sort", byAttribute(2, listOf)],
  ["unique", byAttribute(1, listOf)],
  [
    "groupby",
    byAttribute(0, (rule) =>
      listOf(
        mappingOf([
          ["1", listOf(rule)],
          ["list", listOf(rule)],
        ]),
      ),
    ),
  ],
  [
    "sum",
    onData((lists, args) =>
      anyOf([attributeOf(lists, argument(args, 0, "attribute")), ...valuesOf(args)]),
    ),
  ],
  ["map", map],
  ["extract", extract],
]);

const METHODS = table([
  ["items iteritems", asPairs],
  ["values itervalues", onData((mapping) => listOf(anyMemberOf(mapping)))],
  ["keys iterkeys", withoutQuery],
  ["copy", unchanged],
  ["get pop", get],
  ["strip", trim],
]);

/** The result of these operations accounts for the rules in their arguments. */
const TAKES_RULES = new Set("default d ternary combine sum map extract get pop".split(" "));

function apply(
  operation: Operation | undefined,
  name: string,
  subject: Shaped,
  args: Args,
): Shaped | undefined {
  const hasRulesInArguments = valuesOf(args).some(holdsQuery);
  if (!hasRulesInArguments && !holdsQuery(subject)) return NO_QUERY;
  if (hasRulesInArguments && !TAKES_RULES.has(name)) return undefined;
  return operation?.(subject, args);
}

/** Returns the result of `subject | name(args)`, or undefined if it could depend on a query's layout. */
export function applyFilter(name: string, subject: Shaped, args: Args): Shaped | undefined {
  return apply(FILTERS.get(name), name, subject, args);
}

/** Returns the result of `subject.name(args)`, or undefined if it could depend on a query's layout. */
export function applyMethod(name: string, subject: Shaped, args: Args): Shaped | undefined {
  return apply(METHODS.get(name), name, subject, args);
}
