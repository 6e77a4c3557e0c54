import { closest, distance } from "fastest-levenshtein";
import { aFewOf, quote } from "../../../text/words.js";

export interface Nearest {
  /** Whether the written name is so close to an existing name that it looks like a typo. */
  readonly isTypo: boolean;
  /** The end of a message, such as `; did you mean "up"?`. It is empty if no other name exists. */
  readonly advice: string;
}

const withoutDigits = (name: string): string => name.replace(/\d/g, "");
const withoutSuffix = (name: string): string => name.toLowerCase().replace(/_total$/, "");

/** Finds the existing name or label value that is closest to `written`, or a few examples. */
export function nearestTo(written: string, existing: readonly string[]): Nearest {
  const others = existing.filter((name) => name !== written);
  if (others.length === 0) return { isTypo: false, advice: "" };
  const stem = withoutSuffix(written);
  const nearest = others.find((name) => withoutSuffix(name) === stem) ?? closest(written, others);
  const edits = distance(stem, withoutSuffix(nearest));
  const allowedEdits = Math.min(stem.length > 5 ? 2 : 1, stem.length - 1);
  // Names that differ only in their digits, such as 503 and 500, do not count as typos.
  const isTypo = edits <= allowedEdits && withoutDigits(written) !== withoutDigits(nearest);
  if (isTypo || edits <= nearest.length / 4)
    return { isTypo, advice: `; did you mean ${quote(nearest)}?` };
  if (edits <= nearest.length / 2) return { isTypo, advice: `; the nearest is ${quote(nearest)}` };
  return { isTypo, advice: `; the existing ones include ${aFewOf(others, "and")}` };
}
