import { quoteString } from "../../languages/promql/literals.js";
import type { Span } from "../../text/edits.js";
import { quote } from "../../text/words.js";
import { within } from "../suite/input.js";
import type { WrittenMap } from "../suite/model.js";

/** Describes a label or an annotation of an alert that differs from the test's expectation. */
export interface Difference {
  readonly what: "label" | "annotation";
  readonly name: string;
  readonly expected: string | undefined;
  readonly actual: string | undefined;
  readonly at: Span;
}

/** With `isPartial`, only the expected names are compared, and an expected "" matches an absent name. */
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

/** Expected and actual texts longer than this are printed on separate lines, for easier comparison. */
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
