import { compareText } from "../../labels.js";
import { CallError } from "../errors.js";
import { printf } from "../fmt/printf.js";
import { typeOf, underlying, type Composite, type Value } from "../values.js";

// Go templates compare only values of the same kind, so comparing a float with an int fails.

function incompatible(a: Value, b: Value, target: 2 | 3): CallError {
  const types = [typeOf(a), typeOf(b)];
  const detail = target === 3 ? `: ${types.join(" and ")}` : "";
  const message = `incompatible types for comparison${detail}`;
  return new CallError(message, { kind: "incompatibleTypes", types });
}

function areSame(a: Composite, b: Composite): boolean {
  const kindOf = (value: Composite): string => (value.isPointer ? "pointer" : value.kind);
  const types = [typeOf(a), typeOf(b)];
  if (kindOf(a) !== kindOf(b))
    throw new CallError(printf("non-comparable types %s: %v, %s: %v", a, ...types, b), { types });
  if (a.isPointer) return a === b;
  if (b.text !== undefined) return a.text === b.text;
  throw new CallError(printf("non-comparable type %s: %v", b, typeOf(b)), { types: [typeOf(b)] });
}

export function isEqual(a: Value, b: Value, target: 2 | 3): boolean {
  const [left, right] = [underlying(a), underlying(b)];
  if (left === undefined || right === undefined) return left === right;
  if (typeof left !== typeof right) throw incompatible(a, b, target);
  if (typeof left === "object" && typeof right === "object") return areSame(left, right);
  return left === right;
}

export function isLess(a: Value, b: Value, target: 2 | 3): boolean {
  const [left, right] = [underlying(a), underlying(b)];
  if (typeof left === "string" && typeof right === "string") return compareText(left, right) < 0;
  if (typeof left === "number" && typeof right === "number") return left < right;
  if (typeof left === "bigint" && typeof right === "bigint") return left < right;
  const isBasic = (value: Value): boolean => value !== undefined && typeof value !== "object";
  if (isBasic(left) && isBasic(right) && typeof left !== typeof right)
    throw incompatible(a, b, target);
  throw new CallError("invalid type for comparison");
}

export const isAtMost = (a: Value, b: Value, target: 2 | 3): boolean =>
  isLess(a, b, target) || isEqual(a, b, target);
