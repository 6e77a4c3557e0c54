import type { Labels, Relabel } from "../../evaluate/labels.js";
import type { Vector } from "../../evaluate/values.js";
import { listOf, quote } from "../../text/words.js";

/** Only this many series of each side are compared, because comparing all pairs would take too long. */
const MOST_COMPARED = 100;

function differingNames(a: Labels, b: Labels): string[] {
  const names = new Set([...a.pairs, ...b.pairs].map(([name]) => name));
  return [...names].filter((name) => a.get(name) !== b.get(name));
}

/** Explains a failed vector match by naming the labels in which the most similar two series differ. */
export function whyUnmatched(
  operator: string,
  left: Vector,
  right: Vector,
  signatureOf: Relabel,
): string {
  const pairs = left.slice(0, MOST_COMPARED).flatMap(({ labels: own }) =>
    right.slice(0, MOST_COMPARED).map(({ labels: other }) => ({
      series: `${own.toString()} on the left, ${other.toString()} on the right`,
      names: differingNames(signatureOf(own), signatureOf(other)),
    })),
  );
  const { series, names } = pairs.reduce((best, each) =>
    each.names.length < best.names.length ? each : best,
  );
  const bothSides = `both sides of ${quote(operator)} have series`;
  if (names.length === 0)
    return `${bothSides}, but their result does not have the expected labels: ${series}`;
  const labels =
    names.length === 1
      ? `the label ${quote(names.join())} keeps`
      : `the labels ${listOf(names.map(quote), "and")} keep`;
  return `${bothSides}, but ${labels} them apart: ${series}`;
}
