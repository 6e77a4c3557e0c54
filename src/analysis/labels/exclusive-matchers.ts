import type { MatcherValue } from "../../languages/promql/literals.js";
import { selects } from "../../languages/promql/regexp.js";
import type { LabelSet } from "./label-set.js";

/** The few values that a matcher such as `a="1"` or `a=~"1|2"` takes. */
function listedValues({ operator, value }: MatcherValue): string[] | undefined {
  if (operator === "=") return [value];
  const list = /^\(?([\w|:/ -]*)\)?$/.exec(value)?.[1];
  return operator === "=~" ? list?.split("|") : undefined;
}

/** The text that every value of a pattern such as `5..` starts with. */
function prefixOf({ operator, value }: MatcherValue): string {
  if (operator !== "=~" || value.includes("|")) return "";
  return /^\^?([\w:/-]*)(?![?*{])/.exec(value)?.[1] ?? "";
}

const refusesAllOf = (a: MatcherValue, b: MatcherValue): boolean =>
  listedValues(b)?.every((value) => !selects(a, value)) ??
  (a.operator === "!~" && b.operator === "=~" && a.value === b.value);

/** True where it is plain that no value of a label satisfies both. */
function areExclusive(a: MatcherValue, b: MatcherValue): boolean {
  if (refusesAllOf(a, b) || refusesAllOf(b, a)) return true;
  const [first, second] = [prefixOf(a), prefixOf(b)];
  return !first.startsWith(second) && !second.startsWith(first);
}

/** The labels in which every series of one set differs from every series of the other. */
export const labelsPinnedApart = (left: LabelSet, right: LabelSet): string[] =>
  left.matched.filter((label) =>
    left.matchersOn(label).some((a) => right.matchersOn(label).some((b) => areExclusive(a, b))),
  );
