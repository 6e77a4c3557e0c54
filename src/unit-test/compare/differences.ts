import { quoteString } from "../../languages/promql/literals.js";
import type { Span } from "../../text/edits.js";
import { quote } from "../../text/words.js";
import { within } from "../suite/input.js";
import type { WrittenMap } from "../suite/model.js";

/** A label or an annotation in which an alert is not as expected. */
export interface Difference {
  readonly what: "label" | "annotation";
  readonly name: string;
  readonly expected: string | undefined;
  readonly actual: string | undefined;
  readonly at: Span;
}

/** With `isPartial`, only what is named counts, and an empty text also stands for one that is absent. */
export function differencesOf(
  what: Difference["what"],
  { at, entries }: WrittenMap,
  actuals: ReadonlyMap<string, string>,
  isPartial: boolean,
): Difference[] {
  const differences: Difference[] = [];
  for (const [name, scalar] of entries) {
    const [expected, actual] = [scalar.value, actuals.get(name)];
    if (expected === (isPartial ? (actual ?? "") : actual)) continue;
    let start = 0;
    while (start < expected.length && expected[start] === actual?.[start]) start++;
    const differingPart = within(scalar, { start, end: expected.length });
    differences.push({ what, name, expected, actual, at: differingPart });
  }
  for (const [name, actual] of isPartial ? [] : actuals)
    if (!entries.has(name)) differences.push({ what, name, expected: undefined, actual, at });
  return differences;
}

/** Longer texts are easier to compare one above the other. */
const LONGEST_INLINE = 40;

export function describeDifference({ what, name, expected, actual }: Difference): {
  message: string;
  details?: string[];
} {
  const subject = `${what} ${quote(name)}`;
  if (actual === undefined) {
    const advice =
      expected === "" && what === "label" ? "; Prometheus drops a label that is empty" : "";
    return { message: `the alert has no ${subject}${advice}` };
  }
  if (expected === undefined)
    return { message: `the alert also has the ${subject}, which is ${quoteString(actual)}` };
  if (Math.max(expected.length, actual.length) <= LONGEST_INLINE)
    return { message: `the ${subject} is ${quoteString(actual)}, not ${quoteString(expected)}` };
  return {
    message: `the ${subject} differs`,
    details: [`expected: ${quoteString(expected)}`, `got:      ${quoteString(actual)}`],
  };
}
