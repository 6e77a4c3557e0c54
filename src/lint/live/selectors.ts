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

// Selectors as lists of matchers. Queries are written from these, so a name or a value is always text.

export type Matchers = readonly MatcherValue[];

export const isNameMatcher = ({ label }: MatcherValue): boolean => label === METRIC_NAME;

/** With one for the metric's name. */
export const matchersOf = (selector: Selector): Matchers => [
  ...(selector.name ? [{ label: METRIC_NAME, operator: "=", value: selector.name.text }] : []),
  ...matcherValues(selector),
];

/** Undefined for a text that is no valid selector. */
export function parseSelector(text: string): Matchers | undefined {
  const query = parseRemembered(text);
  if (query instanceof SourceError || query.expr.kind !== "selector") return undefined;
  return isValid(query) ? matchersOf(query.expr) : undefined;
}

export const writeLabel = (label: string): string =>
  isClassicLabelName(label) ? label : quoteString(label);

export const writeMatcher = ({ label, operator, value }: MatcherValue): string =>
  writeLabel(label) + operator + quoteString(value);

/** The same for the same matchers in any order. The name is a matcher too, as it may be a keyword. */
export const writeSelector = (matchers: Matchers): string =>
  `{${matchers.map(writeMatcher).sort().join(",")}}`;

/** For a message. */
export function showSelector(matchers: Matchers): string {
  const name = valueOfLabel(matchers, METRIC_NAME);
  const others = matchers.filter((matcher) => name === undefined || !isNameMatcher(matcher));
  return (name ?? "") + (others.length > 0 ? `{${others.map(writeMatcher).join(", ")}}` : "");
}

/** How pint's comments and settings name selectors: each of their matchers is one of the selector's. */
export const hasAllMatchers = (selector: Matchers, pattern: Matchers): boolean =>
  pattern.every((wanted) => selector.some((own) => writeMatcher(own) === writeMatcher(wanted)));

export const valueOfLabel = (matchers: Matchers, name: string): string | undefined =>
  matchers.find(({ label, operator }) => label === name && operator === "=")?.value;
