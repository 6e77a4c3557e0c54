import { compareText } from "../labels.js";

// These types model Go's values: a `number` is a float64, a `bigint` is an int, and `undefined` is
// nil. Every object carries the name of its Go type, because error messages print that name.

export type Scalar = string | number | bigint | boolean;
export type Value = Scalar | undefined | Composite;
export type Composite = Named | MapValue | SliceValue | StructValue;

interface Typed {
  readonly type: string;
  /** This field is the result of the Go type's `String` method, if the type has that method. */
  readonly text?: string;
  readonly method?: (name: string) => TemplateFunction | undefined;
  /** This flag marks a pointer to the value, which Go prints and compares differently. */
  readonly isPointer?: boolean;
}

/** This value has a named Go type based on a string or an integer, such as `time.Duration`. */
export interface Named extends Typed {
  readonly kind: "named";
  readonly value: string | bigint;
}

export interface MapValue extends Typed {
  readonly kind: "map";
  readonly entries: ReadonlyMap<string, Value>;
  /** Looking up a missing key gives this value, which is Go's zero value for the element type. */
  readonly zero: Value;
}

export interface SliceValue extends Typed {
  readonly kind: "slice";
  readonly items: Value[];
}

export interface StructValue extends Typed {
  readonly kind: "struct";
  readonly fields: ReadonlyMap<string, Value>;
  /** This list names the fields whose declared Go type is `interface {}`. */
  readonly untypedFields?: readonly string[];
}

export const ANY = "interface {}";

export interface TemplateFunction {
  /** This list holds the Go type of each parameter, against which the arguments are checked. */
  readonly parameters: readonly string[];
  /** When this flag is true, the last parameter takes any number of arguments. */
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

/** Converts as Go's `int64(value)` does on x86-64, where an overflow gives the smallest int64. */
export const toInt64 = (value: number): bigint =>
  Math.abs(value) < 2 ** 63 ? BigInt(Math.trunc(value)) : -(2n ** 63n);

export const pointedTo = (value: Value): Value =>
  typeof value === "object" && value.isPointer ? { ...value, isPointer: false } : value;

/** Unwraps the string or integer inside a named Go type, and returns other values unchanged. */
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
