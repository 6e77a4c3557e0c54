import type { MatcherValue } from "../../languages/promql/literals.js";
import { selects } from "../../languages/promql/regexp.js";
import type { LabelSet } from "./label-set.js";

/** Returns the values that `a="1"` or `a=~"1|2"` lists, or undefined for any other matcher. */
function listedValues({ operator, value }: MatcherValue): string[] | undefined {
  if (operator === "=") return [value];
  const list = /^\(?([\w|:/ -]*)\)?$/.exec(value)?.[1];
  return operator === "=~" ? list?.split("|") : undefined;
}

/** Returns the literal prefix of a `=~` pattern, such as "5" for `5..`, or "" if none is known. */
function prefixOf({ operator, value }: MatcherValue): string {
  if (operator !== "=~" || value.includes("|")) return "";
  return /^\^?([\w:/-]*)(?![?*{])/.exec(value)?.[1] ?? "";
}

const refusesAllOf = (a: MatcherValue, b: MatcherValue): boolean =>
  listedValues(b)?.every((value) => !selects(a, value)) ??
  (a.operator === "!~" && b.operator === "=~" && a.value === b.value);

/** Returns true only when it is certain that no label value satisfies both matchers. */
function areExclusive(a: MatcherValue, b: MatcherValue): boolean {
  if (refusesAllOf(a, b) || refusesAllOf(b, a)) return true;
  const [first, second] = [prefixOf(a), prefixOf(b)];
  return !first.startsWith(second) && !second.startsWith(first);
}

/** Returns the labels whose matchers differ so that no series is in both sets, as `a="1"` and `a="2"`. */
export const exclusiveLabels = (left: LabelSet, right: LabelSet): string[] =>
  left.matched.filter((label) =>
    left.matchersOn(label).some((a) => right.matchersOn(label).some((b) => areExclusive(a, b))),
  );
