import { byName, type Call, type FunctionModel } from "./call.js";
import type { Collection, HelmValue } from "./model.js";
import { patternOf } from "./text.js";
import {
  ABSENT,
  collectionOf,
  constantOf,
  contentOf,
  fromString,
  holdsRules,
  memberOf,
  oneOf,
  stringsOf,
  structuresOf,
  UNKNOWN,
} from "./values.js";

// These are the functions of Go, Sprig and Helm that test, select or rearrange data without looking
// into the text of a query.

const listOf = (...items: HelmValue[]): HelmValue => collectionOf([], oneOf(UNKNOWN, ...items));
const anyMember = (value = ABSENT): HelmValue => memberOf(value);
const hasRulesAsString = (value: HelmValue): boolean => holdsRules(stringsOf(value));

function lookUp({ print }: Call, value: HelmValue, keys: readonly HelmValue[]): HelmValue {
  return keys.reduce((found, key) => {
    const name = constantOf(key);
    if (name !== undefined || holdsRules(key)) return memberOf(found, name);
    // A computed key rules out some members: `printf "%sType" $id` never selects `rules`.
    const pattern = new RegExp(`^${patternOf(print(key))}$`, "s");
    return memberOf(copyOf(found, (each) => pattern.test(each)));
  }, value);
}

export function copyOf(value: HelmValue, keeps: (key: string) => boolean = () => true): HelmValue {
  const { members, others } = contentOf(value);
  const kept = [...members].filter(([key]) => keeps(key));
  return collectionOf(kept, others);
}

function dictionary({ args }: Call): HelmValue | undefined {
  const result = collectionOf([]);
  for (let index = 0; index < args.length; index += 2) {
    const [key = ABSENT, value = UNKNOWN] = args.slice(index);
    if (holdsRules(key)) return undefined;
    for (const collection of result.collections) add(collection, constantOf(key), value);
  }
  return result;
}

/** Lets a key also have this value, and returns whether that is new. */
function add(collection: Collection, key: string | undefined, value: HelmValue): boolean {
  const before = key === undefined ? collection.others : (collection.members.get(key) ?? ABSENT);
  const after = oneOf(before, value);
  if (key === undefined) collection.others = after;
  else collection.members.set(key, after);
  return after !== before;
}

/** Changes a dictionary in place. The analysis cannot track a change to one that the values hold. */
function store(call: Call, target: HelmValue, key: string | undefined, value: HelmValue): void {
  if (target.isUnknown && holdsRules(value)) {
    const known = memberOf(target, key);
    const isSameQuery = key === "expr" && known.data.isQuery && value.texts.length === 0;
    if (!isSameQuery) call.refuse();
  }
  for (const collection of target.collections)
    if (add(collection, key, oneOf(value, UNKNOWN))) call.onChange();
}

function merge(call: Call): HelmValue {
  const [target = ABSENT, ...sources] = call.args;
  for (const { members, others } of sources.map(contentOf)) {
    for (const [key, member] of members) store(call, target, key, member);
    if (others !== ABSENT) store(call, target, undefined, others);
  }
  return target;
}

function writtenList({ args }: Call): HelmValue {
  const members = new Map(args.map((item, index) => [String(index), item]));
  return { ...ABSENT, collections: [{ members, others: ABSENT, isList: true }] };
}

const isCertainlyList = ({ collections, files, isUnknown }: HelmValue): boolean =>
  !isUnknown &&
  files.length === 0 &&
  collections.length > 0 &&
  collections.every(({ isList }) => isList);

function testType({ args: [type, subject = ABSENT] }: Call): HelmValue {
  const name = constantOf(type);
  // A helper that takes a map or a tuple often calls itself with a tuple, and this ends the recursion.
  if (name === "map" && isCertainlyList(subject)) return { ...UNKNOWN, truth: false };
  if (name === undefined || !holdsRules(subject)) return UNKNOWN;
  const [ifTrue, ifFalse] =
    name === "string"
      ? [stringsOf(subject), structuresOf(subject)]
      : [structuresOf(subject), subject];
  return { ...UNKNOWN, narrowing: { subject, ifTrue, ifFalse } };
}

function negate({ truth, narrowing }: HelmValue): HelmValue {
  if (truth !== undefined) return { ...UNKNOWN, truth: !truth };
  if (!narrowing) return UNKNOWN;
  const { subject, ifTrue, ifFalse } = narrowing;
  return { ...UNKNOWN, narrowing: { subject, ifTrue: ifFalse, ifFalse: ifTrue } };
}

/** Formatting never makes a query empty, so a comparison with "" is safe. */
function equals({ args }: Call): HelmValue | undefined {
  const constants = args.map(constantOf);
  const [first, ...others] = constants;
  if (!constants.includes(undefined)) return { ...UNKNOWN, truth: others.includes(first) };
  return args.length === 2 && constants.includes("") ? UNKNOWN : undefined;
}

function ternary({ args: [ifTrue = ABSENT, ifFalse = ABSENT, condition] }: Call): HelmValue {
  const narrowing = condition?.narrowing;
  return oneOf(
    ifTrue === narrowing?.subject ? narrowing.ifTrue : ifTrue,
    ifFalse === narrowing?.subject ? narrowing.ifFalse : ifFalse,
  );
}

function select(keepsNamedKeys: boolean): FunctionModel {
  return ({ args: [value = ABSENT, ...keys] }) => {
    const names = keys.map(constantOf);
    if (keepsNamedKeys && names.includes(undefined)) return copyOf(value);
    return copyOf(value, (key) => names.includes(key) === keepsNamedKeys);
  };
}

/** Applies a model only if no argument can be a query or a text with rules. */
const notOnText =
  (model: FunctionModel): FunctionModel =>
  (call) =>
    call.args.some(hasRulesAsString) ? undefined : model(call);

function sum({ args }: Call): HelmValue | undefined {
  const total = args.reduce((result, each) => result + Number(constantOf(each)), 0);
  return Number.isInteger(total) ? fromString(String(total)) : undefined;
}

export const DATA_FUNCTIONS = byName({
  "empty hasKey keys kindOf typeOf all any": () => UNKNOWN,
  "len lt le gt ge": notOnText(() => UNKNOWN),
  "kindIs typeIs typeIsLike": testType,
  not: ({ args: [condition = ABSENT] }) => negate(condition),
  eq: equals,
  ne(call) {
    const result = equals(call);
    return result && negate(result);
  },
  "int add": sum,

  "and or default coalesce": ({ args }) => oneOf(...args),
  required: ({ args }) => args.at(-1),
  ternary,

  "index get"(call) {
    const [value = ABSENT, ...keys] = call.args;
    return keys.some((key) => holdsRules(key)) ? undefined : lookUp(call, value, keys);
  },
  dig(call) {
    const { args } = call;
    return oneOf(lookUp(call, args.at(-1) ?? ABSENT, args.slice(0, -2)), args.at(-2) ?? ABSENT);
  },
  pluck: ({ args: [key, ...maps] }) => listOf(...maps.map((map) => memberOf(map, constantOf(key)))),
  first: ({ args: [list = ABSENT] }) => memberOf(list, "0"),
  last: ({ args: [list] }) => anyMember(list),

  dict: dictionary,
  "list tuple": writtenList,
  "append push prepend": ({ args: [list, item = ABSENT] }) => listOf(anyMember(list), item),
  concat: ({ args }) => listOf(...args.map((list) => anyMember(list))),
  "values rest initial reverse compact": ({ args: [list] }) => listOf(anyMember(list)),
  slice: notOnText(({ args: [list] }) => listOf(anyMember(list))),
  chunk: ({ args: [, list] }) => listOf(listOf(anyMember(list))),
  deepCopy: ({ args: [value = ABSENT] }) => (hasRulesAsString(value) ? value : copyOf(value)),
  pick: select(true),
  omit: select(false),

  set(call) {
    const [target = ABSENT, key = ABSENT, value = ABSENT] = call.args;
    if (holdsRules(key)) return undefined;
    store(call, target, constantOf(key), value);
    return target;
  },
  unset: ({ args: [target] }) => target,
  "merge mergeOverwrite": merge,
});
