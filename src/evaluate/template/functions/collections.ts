import { bytesOf, textOfBytes } from "../bytes.js";
import { CallError, ContentError, typeError } from "../errors.js";
import { named, pointedTo, typeOf, underlying, type MapValue, type Value } from "../values.js";

// This file has Go's builtins `len`, `index` and `slice`, which treat a string as bytes.

function sequenceOf(value: Value): Uint8Array | Value[] | undefined {
  const plain = underlying(value);
  if (typeof plain === "string") return bytesOf(plain);
  return typeof plain === "object" && plain.kind === "slice" ? plain.items : undefined;
}

const outOfRange = (message: string): ContentError =>
  new ContentError(message, { kind: "indexOutOfRange" });

const isMap = (value: Value): value is MapValue =>
  typeof value === "object" && value.kind === "map";

export function length(value: Value): bigint {
  if (value === undefined) throw new CallError("reflect: call of reflect.Value.Type on zero Value");
  const size = isMap(value) ? value.entries.size : sequenceOf(value)?.length;
  if (size === undefined) throw typeError("len of type", typeOf(pointedTo(value)));
  return BigInt(size);
}

function positionOf(value: Value, largest: number): number {
  const position = underlying(value);
  if (position === undefined) throw new CallError("cannot index slice/array with nil");
  if (typeof position !== "bigint")
    throw typeError("cannot index slice/array with type", typeOf(value));
  if (position < 0 || position > largest) throw outOfRange(`index out of range: ${position}`);
  return Number(position);
}

function itemOf(owner: Value, key: Value): Value {
  if (owner === undefined) throw new CallError("index of nil pointer");
  if (isMap(owner)) {
    if (typeof key === "string") return owner.entries.get(key) ?? owner.zero;
    const found =
      key === undefined ? "is nil; should be of type" : `has type ${typeOf(key)}; should be`;
    throw new CallError(`value ${found} string`, { types: [typeOf(key)] });
  }
  const sequence = sequenceOf(owner);
  if (!sequence) throw typeError("can't index item of type", typeOf(pointedTo(owner)));
  const position = positionOf(key, sequence.length);
  const isSlice = Array.isArray(sequence);
  if (position === sequence.length)
    throw outOfRange(`reflect: ${isSlice ? "slice" : "string"} index out of range`);
  return isSlice ? sequence[position] : named("uint8", BigInt(sequence[position] ?? 0));
}

export function index(owner: Value, ...keys: Value[]): Value {
  if (owner === undefined) throw new CallError("index of untyped nil");
  return keys.reduce(itemOf, owner);
}

export function slice(owner: Value, ...bounds: Value[]): Value {
  if (owner === undefined) throw new CallError("slice of untyped nil");
  if (bounds.length > 3) throw new CallError(`too many slice indexes: ${bounds.length}`);
  const sequence = sequenceOf(owner);
  if (!sequence) throw typeError("can't slice item of type", typeOf(pointedTo(owner)));
  if (!Array.isArray(sequence) && bounds.length === 3)
    throw new CallError("cannot 3-index slice a string");

  const positions = bounds.map((bound) => positionOf(bound, sequence.length));
  const [start = 0, end = sequence.length, capacity = end] = positions;
  if (start > end) throw outOfRange(`invalid slice index: ${start} > ${end}`);
  if (end > capacity) throw outOfRange(`invalid slice index: ${end} > ${capacity}`);
  if (Array.isArray(sequence))
    return { kind: "slice", type: typeOf(owner), items: sequence.slice(start, end) };
  const text = textOfBytes(sequence.subarray(start, end));
  return typeof owner === "string" ? text : named(typeOf(owner), text);
}
