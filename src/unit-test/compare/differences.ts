import { quoteString } from "../../languages/promql/literals.js";
import type { Remark } from "../remark.js";
import { quote } from "../../text/words.js";
import { within } from "../suite/input.js";
import type { WrittenMap } from "../suite/model.js";

/**
 * Returns the names of the labels or annotations that differ from the test's expectation. With
 * `isPartial`, only the expected names are compared, and an expected "" matches an absent name.
 */
export function differingNames(
  { entries }: WrittenMap,
  actuals: ReadonlyMap<string, string>,
  isPartial: boolean,
): string[] {
  const names: string[] = [];
  for (const [name, { value }] of entries)
    if (value !== (actuals.get(name) ?? (isPartial ? "" : undefined))) names.push(name);
  for (const name of isPartial ? [] : actuals.keys()) if (!entries.has(name)) names.push(name);
  return names;
}

/** Expected and actual texts longer than this are printed on separate lines, for easier comparison. */
const LONGEST_INLINE = 40;

/** Describes how one label or annotation differs, and points at the first differing character. */
export function describeDifference(
  what: "label" | "annotation",
  name: string,
  written: WrittenMap,
  actual: string | undefined,
): Omit<Remark, "file"> {
  const subject = `${what} ${quote(name)}`;
  const got = quoteString(actual ?? "");
  const scalar = written.entries.get(name);
  if (!scalar)
    return { at: written.at, message: `the alert also has the ${subject}, which is ${got}` };

  const expected = scalar.value;
  let start = 0;
  while (start < expected.length && expected[start] === actual?.[start]) start++;
  const at = within(scalar, { start, end: expected.length });
  if (actual === undefined) {
    const advice =
      expected === "" && what === "label" ? "; Prometheus drops a label that is empty" : "";
    return { at, message: `the alert has no ${subject}${advice}` };
  }
  if (Math.max(expected.length, actual.length) <= LONGEST_INLINE)
    return { at, message: `the ${subject} is ${got}, not ${quoteString(expected)}` };
  const details = [`expected: ${quoteString(expected)}`, `got:      ${got}`];
  return { at, message: `the ${subject} differs`, details };
}
