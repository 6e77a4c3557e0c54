import { plainText } from "./fmt/print.js";
import type { Frame } from "./frame.js";
import { DURATION, durationValue } from "./functions/duration.js";
import { named, pointedTo, sortedEntries, typeOf, underlying, type Value } from "./values.js";

/** Yields the key and the element for each iteration of `{{ range }}` over a value. */
export function* iterationsOf(
  value: Value,
  needsKeys: boolean,
  frame: Frame,
): Generator<readonly [Value, Value]> {
  const collection = pointedTo(value);
  const plain = underlying(collection);
  if (plain === undefined) return;

  if (typeof plain === "object" && plain.kind === "map") {
    yield* sortedEntries(plain);
  } else if (typeof plain === "object" && plain.kind === "slice") {
    for (const [index, item] of plain.items.entries()) yield [BigInt(index), item];
  } else if (typeof plain === "bigint" && frame.environment.target === 3) {
    if (needsKeys)
      throw frame.error(
        `can't use ${plainText(collection)} to iterate over more than one variable`,
      );
    for (let count = 0n; count < plain; count++)
      yield [undefined, ofType(typeOf(collection), count)];
  } else {
    throw frame.error(`range can't iterate over ${plainText(collection)}`);
  }
}

function ofType(type: string, count: bigint): Value {
  if (type === "int") return count;
  return type === DURATION ? durationValue(count) : named(type, count);
}
