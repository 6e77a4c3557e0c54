import {
  isClassicLabelName,
  matcherValues,
  METRIC_NAME,
  quoteString,
  type MatcherValue,
} from "../../languages/promql/literals.js";
import { parseRemembered } from "../../languages/promql/parse.js";
import type { Selector } from "../../languages/promql/tree.js";
import { isValid } from "../../languages/promql/types/validate.js";
import { SourceError } from "../../text/diagnostic.js";

// Here a selector is a list of matchers. Queries for a server are written from these lists, so that
// names and values are always quoted correctly.

export type Matchers = readonly MatcherValue[];

export const isNameMatcher = ({ label }: MatcherValue): boolean => label === METRIC_NAME;

/** Returns the matchers of a selector. The metric name becomes a matcher on `__name__`. */
export const matchersOf = (selector: Selector): Matchers => [
  ...(selector.name ? [{ label: METRIC_NAME, operator: "=", value: selector.name.text }] : []),
  ...matcherValues(selector),
];

/** Parses a text such as `up{job="a"}`. Returns undefined if the text is not a valid selector. */
export function parseSelector(text: string): Matchers | undefined {
  const query = parseRemembered(text);
  if (query instanceof SourceError || query.expr.kind !== "selector") return undefined;
  return isValid(query) ? matchersOf(query.expr) : undefined;
}

export const writeLabel = (label: string): string =>
  isClassicLabelName(label) ? label : quoteString(label);

export const writeMatcher = ({ label, operator, value }: MatcherValue): string =>
  writeLabel(label) + operator + quoteString(value);

/** Writes a selector with sorted matchers. The name stays in `__name__`, as it may be a keyword. */
export const writeSelector = (matchers: Matchers): string =>
  `{${matchers.map(writeMatcher).sort().join(",")}}`;

/** Writes a selector for a message in the usual form, such as `up{job="a"}`. */
export function showSelector(matchers: Matchers): string {
  const name = valueOfLabel(matchers, METRIC_NAME);
  const others = matchers.filter((matcher) => name === undefined || !isNameMatcher(matcher));
  return (name ?? "") + (others.length > 0 ? `{${others.map(writeMatcher).join(", ")}}` : "");
}

/** Whether `selector` has every matcher of `pattern`, a selector in a pint comment or setting. */
export const hasAllMatchers = (selector: Matchers, pattern: Matchers): boolean =>
  pattern.every((wanted) => selector.some((own) => writeMatcher(own) === writeMatcher(wanted)));

export const valueOfLabel = (matchers: Matchers, name: string): string | undefined =>
  matchers.find(({ label, operator }) => label === name && operator === "=")?.value;
