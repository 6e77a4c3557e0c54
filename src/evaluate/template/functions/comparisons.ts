import { compareStrings } from "../bytes.js";
import { CallError } from "../errors.js";
import { printf } from "../fmt/printf.js";
import type { Release } from "../releases.js";
import {
  ANY,
  takes,
  takesMany,
  typeOf,
  underlying,
  type Composite,
  type Functions,
  type Value,
} from "../values.js";

// Go compares only values of one kind. A float is never compared with an integer.

function incompatible(a: Value, b: Value, release: Release): CallError {
  const types = [typeOf(a), typeOf(b)];
  const detail = release.namesTypesInComparisonErrors ? `: ${types.join(" and ")}` : "";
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

function isEqual(a: Value, b: Value, release: Release): boolean {
  const [left, right] = [underlying(a), underlying(b)];
  if (left === undefined || right === undefined) return left === right;
  if (typeof left !== typeof right) throw incompatible(a, b, release);
  if (typeof left === "object" && typeof right === "object") return areSame(left, right);
  return left === right;
}

function isLess(a: Value, b: Value, release: Release): boolean {
  const [left, right] = [underlying(a), underlying(b)];
  if (typeof left === "string" && typeof right === "string") return compareStrings(left, right) < 0;
  if (typeof left === "number" && typeof right === "number") return left < right;
  if (typeof left === "bigint" && typeof right === "bigint") return left < right;
  const isBasic = (value: Value): boolean => value !== undefined && typeof value !== "object";
  if (isBasic(left) && isBasic(right) && typeof left !== typeof right)
    throw incompatible(a, b, release);
  throw new CallError("invalid type for comparison");
}

export function comparisons(release: Release): Functions {
  const isAtMost = (a: Value, b: Value): boolean => isLess(a, b, release) || isEqual(a, b, release);
  return {
    eq: takesMany([ANY, ANY], (value: Value, ...others: Value[]) => {
      if (others.length === 0) throw new CallError("missing argument for comparison");
      return others.some((other) => isEqual(value, other, release));
    }),
    ne: takes([ANY, ANY], (a: Value, b: Value) => !isEqual(a, b, release)),
    lt: takes([ANY, ANY], (a: Value, b: Value) => isLess(a, b, release)),
    le: takes([ANY, ANY], isAtMost),
    // Go negates the opposite test, so NaN is greater than everything.
    gt: takes([ANY, ANY], (a: Value, b: Value) => !isAtMost(a, b)),
    ge: takes([ANY, ANY], (a: Value, b: Value) => !isLess(a, b, release)),
  };
}
