import { formatGeneral } from "../../languages/promql/print/go-numbers.js";
import { compareText, perSeries, type Labels } from "../labels.js";
import { xxhash64 } from "../math/xxhash.js";
import { isFloat, QueryError, type Vector } from "../values.js";

/** Sorts the float samples and drops histograms. NaN comes last in both directions. */
export function sortedByValue(vector: Vector, direction: 1 | -1): Vector {
  const floats = vector.filter(({ value }) => isFloat(value));
  const numbers = floats.filter(({ value }) => !Number.isNaN(value));
  numbers.sort((a, b) => direction * ((a.value as number) - (b.value as number)) || 0);
  return numbers.concat(floats.filter(({ value }) => Number.isNaN(value)));
}

/** Compares strings with runs of digits read as numbers, so that "node9" comes before "node10". */
function compareNaturally(a: string, b: string): number {
  const partsOf = (text: string): string[] => text.match(/\d+|\D+/g) ?? [];
  const [own, others] = [partsOf(a), partsOf(b)];
  for (const [index, part] of own.entries()) {
    const other = others[index] ?? "";
    const areNumbers = /^\d/.test(part) && /^\d/.test(other);
    const order = areNumbers ? Number(part) - Number(other) : compareText(part, other);
    if (order !== 0) return order;
  }
  return own.length - others.length;
}

export function sortedByLabels(vector: Vector, names: string[], direction: 1 | -1): Vector {
  const compare = (a: Labels, b: Labels): number => {
    const name = names.find((each) => a.get(each) !== b.get(each));
    return name === undefined ? a.compare(b) : compareNaturally(a.get(name), b.get(name));
  };
  return vector.toSorted((a, b) => direction * compare(a.labels, b.labels));
}

/** Hashes a series's labels to the number from 0 to 1 by which `limit_ratio` picks the series. */
const hashOf = perSeries((labels) => {
  const bytes = labels.pairs.flat().flatMap((text) => {
    const encoded = new TextEncoder().encode(text);
    const { length } = encoded;
    const size = length < 255 ? [length] : [255, length & 255, (length >> 8) & 255, length >> 16];
    return [...size, ...encoded];
  });
  return Number(xxhash64(Uint8Array.from(bytes))) / 2 ** 64;
});

type Picker = (parameter: number) => (group: Vector) => Vector;

const byRatio: Picker = (ratio) => {
  if (Number.isNaN(ratio)) throw new QueryError("Ratio value is NaN");
  const isPicked = (hash: number): boolean => (ratio < 0 ? hash >= 1 + ratio : hash < ratio);
  return (group) => group.filter(({ labels }) => isPicked(hashOf(labels)));
};

/** Returns the function that picks series for `topk`, `bottomk`, `limitk` or `limit_ratio`. */
export function pickerFor(name: string): Picker {
  if (name === "limit_ratio") return byRatio;
  return (amount) => {
    if (Number.isNaN(amount)) throw new QueryError("Parameter value is NaN");
    if (amount >= 2 ** 63 - 1024)
      throw new QueryError(`Scalar value ${formatGeneral(amount)} overflows int64`);
    return (group) => {
      const ranked = name === "limitk" ? group : sortedByValue(group, name === "topk" ? -1 : 1);
      return ranked.slice(0, Math.max(0, amount));
    };
  };
}
