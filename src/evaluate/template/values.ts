import { compareText } from "../labels.js";

// Go's values. A `number` is a float64, a `bigint` an int, and `undefined` is nil. Errors name
// Go's types, so every other value carries the name of its own.

export type Value = string | number | bigint | boolean | undefined | Composite;
export type Composite = Named | MapValue | SliceValue | StructValue;

interface Typed {
  readonly type: string;
  /** The result of the type's `String` method, if it has one. */
  readonly text?: string;
  readonly method?: (name: string) => TemplateFunction | undefined;
  /** Go tells a pointer from what it points to in errors, in comparisons and in `%v`. */
  readonly isPointer?: boolean;
}

/** A string or an integer of another type than `string` or `int`, such as `time.Duration`. */
export interface Named extends Typed {
  readonly kind: "named";
  readonly value: string | bigint;
}

export interface MapValue extends Typed {
  readonly kind: "map";
  readonly entries: ReadonlyMap<string, Value>;
  /** What a missing key gives. */
  readonly zero: Value;
}

export interface SliceValue extends Typed {
  readonly kind: "slice";
  readonly items: Value[];
}

export interface StructValue extends Typed {
  readonly kind: "struct";
  readonly fields: ReadonlyMap<string, Value>;
  /** The fields that are declared as `interface {}`. */
  readonly untypedFields?: readonly string[];
}

export const ANY = "interface {}";

export interface TemplateFunction {
  /** Go's name for the type of each. The executor checks the arguments against them. */
  readonly parameters: readonly string[];
  /** The last parameter takes any number of arguments. */
  readonly isVariadic?: boolean;
  readonly run: (...args: never[]) => Value;
}

export type Functions = Readonly<Record<string, TemplateFunction>>;

export const functionIn = (functions: Functions, name: string): TemplateFunction | undefined =>
  Object.hasOwn(functions, name) ? functions[name] : undefined;

type Body = TemplateFunction["run"];

export const takes = (parameters: string[], run: Body): TemplateFunction => ({ parameters, run });

export function takesMany(parameters: string[], run: Body): TemplateFunction {
  return { parameters, run, isVariadic: true };
}

export const NIL_POINTER = "runtime error: invalid memory address or nil pointer dereference";

const BASIC_TYPES: Record<string, string> = {
  string: "string",
  number: "float64",
  bigint: "int",
  boolean: "bool",
};

export function typeOf(value: Value): string {
  if (typeof value === "object") return value.isPointer ? `*${value.type}` : value.type;
  return BASIC_TYPES[typeof value] ?? "<nil>";
}

export const pointedTo = (value: Value): Value =>
  typeof value === "object" && value.isPointer ? { ...value, isPointer: false } : value;

/** The string or integer inside a named type. Any other value stays as it is. */
export const underlying = (value: Value): Value =>
  typeof value === "object" && value.kind === "named" && !value.isPointer ? value.value : value;

export function named(type: string, value: string | bigint): Named {
  return { kind: "named", type, value };
}

export function stringMap(entries: ReadonlyMap<string, string>): MapValue {
  return { kind: "map", type: "map[string]string", entries, zero: "" };
}

export const sortedEntries = (map: MapValue): [string, Value][] =>
  [...map.entries].sort(([a], [b]) => compareText(a, b));

export function isTrue(value: Value): boolean {
  const plain = underlying(value);
  if (typeof plain === "number") return plain !== 0;
  if (typeof plain !== "object") return Boolean(plain);
  if (plain.kind === "map") return plain.entries.size > 0;
  return plain.kind !== "slice" || plain.items.length > 0;
}
