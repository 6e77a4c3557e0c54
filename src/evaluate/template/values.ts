import { compareStrings } from "./bytes.js";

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

export const takes = (
  parameters: readonly string[],
  run: TemplateFunction["run"],
): TemplateFunction => ({ parameters, run });

export const takesMany = (
  parameters: readonly string[],
  run: TemplateFunction["run"],
): TemplateFunction => ({ parameters, run, isVariadic: true });

export const NIL_POINTER = "runtime error: invalid memory address or nil pointer dereference";

export function typeOf(value: Value): string {
  switch (typeof value) {
    case "string":
      return "string";
    case "number":
      return "float64";
    case "bigint":
      return "int";
    case "boolean":
      return "bool";
    case "undefined":
      return "<nil>";
    default:
      return value.isPointer ? `*${value.type}` : value.type;
  }
}

export const pointedTo = (value: Value): Value =>
  typeof value === "object" && value.isPointer ? { ...value, isPointer: false } : value;

/** The string or integer inside a named type. Any other value stays as it is. */
export const underlying = (value: Value): Value =>
  typeof value === "object" && value.kind === "named" && !value.isPointer ? value.value : value;

export const named = (type: string, value: string | bigint): Named => ({
  kind: "named",
  type,
  value,
});

export const stringMap = (entries: ReadonlyMap<string, string>): MapValue => ({
  kind: "map",
  type: "map[string]string",
  entries,
  zero: "",
});

export const sortedEntries = (map: MapValue): [string, Value][] =>
  [...map.entries].sort(([a], [b]) => compareStrings(a, b));

export function isTrue(value: Value): boolean {
  const plain = underlying(value);
  if (typeof plain === "number") return plain !== 0;
  if (typeof plain !== "object") return Boolean(plain);
  if (plain.kind === "map") return plain.entries.size > 0;
  return plain.kind !== "slice" || plain.items.length > 0;
}
