import { finding, type Finding } from "../../../text/diagnostic.js";
import { formatDuration, signedValue } from "../literals.js";
import { formatGeneral } from "../print/go-numbers.js";
import { selects } from "../regexp.js";
import { nodesOfKind, withoutModifiers, withoutParens } from "../tree.js";
import { mapAlternatives } from "./pattern.js";
import type { MatcherRule, Rewriter } from "./rewrite.js";
import { isRegexp } from "./simplify.js";

const WHOLE_NUMBER = /^(?:0|-?[1-9]\d*)$/;

/** Matches a pattern that is built of digits alone, such as `[15]`, `1(0|5)0?` or `\d+`. */
const DIGITS_PATTERN = /^-?(?:\(\?:|[\d()|?*+]|\\d|\[[\d-]+\]|\{\d+(?:,\d*)?\})+$/;

/** A pattern of digits is tried on these bounds: 0 to 99, each followed by up to four zeros. */
const USUAL_BOUNDS = [1, 10, 100, 1000, 10_000].flatMap((factor) =>
  Array.from({ length: 100 }, (_, digits) => String(digits * factor)),
);

const matches = (pattern: string, value: string): boolean =>
  selects({ label: "", operator: "=~", value: pattern }, value);

/** Returns the label value that Prometheus 3 stores for a whole number, such as `1.0` or `1e+06`. */
function storedForm(whole: string): string {
  const general = formatGeneral(Number(whole));
  return general === whole ? `${whole}.0` : general;
}

/** Returns a pattern that matches Prometheus 3's float spelling too: `1` becomes `1(\.0)?`. */
function bothSpellings(whole: string): string {
  const stored = storedForm(whole);
  return stored === `${whole}.0`
    ? `${whole}(\\.0)?`
    : `${whole}|${stored.replace(/[.+]/g, "\\$&")}`;
}

/** Widens an alternative of `pattern` that matches a whole number whose float spelling `pattern` misses. */
function widenAlternative(alternative: string, pattern: string): string {
  const isMissed = (whole: string): boolean => !matches(pattern, storedForm(whole));
  if (WHOLE_NUMBER.test(alternative))
    return isMissed(alternative) ? bothSpellings(alternative) : alternative;
  if (!DIGITS_PATTERN.test(alternative)) return alternative;
  const missesBound = USUAL_BOUNDS.some((bound) => matches(alternative, bound) && isMissed(bound));
  return missesBound ? `${alternative}(\\.0)?` : alternative;
}

export const wholeNumberBounds: MatcherRule = {
  code: "whole-number-bound",
  reason: 'Prometheus 3 stores le and quantile as floats ("1" becomes "1.0")',
  apply(matcher) {
    const { label, operator, value } = matcher;
    if (label !== "le" && label !== "quantile") return matcher;
    if (isRegexp(matcher))
      return { ...matcher, value: mapAlternatives(value, (each) => widenAlternative(each, value)) };
    if (!WHOLE_NUMBER.test(value)) return matcher;
    return { label, operator: operator === "=" ? "=~" : "!~", value: bothSpellings(value) };
  },
};

export const renameHoltWinters: Rewriter = (query) => {
  const names = nodesOfKind(query.expr, "call")
    .map((call) => call.name)
    .filter((name) => name.text === "holt_winters");
  const message =
    "Prometheus 3 calls holt_winters double_exponential_smoothing, and needs " +
    "--enable-feature=promql-experimental-functions for it";
  return {
    edits: names.map((name) => ({ ...name, text: "double_exponential_smoothing" })),
    findings: names.map((name) => finding("note", "holt-winters", name, message)),
  };
};

const NEEDS_TWO_POINTS = new Set([
  ...["rate", "irate", "increase", "delta", "idelta", "deriv", "predict_linear"],
  ...["changes", "resets", "holt_winters", "double_exponential_smoothing"],
]);

/** A subquery without a step uses the evaluation interval, whose default is one minute. */
const DEFAULT_STEP_SECONDS = 60;

/** Warns of a subquery that can hold too few points in Prometheus 3. It makes no edits. */
export const warnOfShortSubqueries: Rewriter = (query) => {
  const findings: Finding[] = [];
  for (const call of nodesOfKind(query.expr, "call")) {
    const argument = call.args.items[0] && withoutModifiers(withoutParens(call.args.items[0]));
    if (!NEEDS_TWO_POINTS.has(call.name.text) || argument?.kind !== "range") continue;
    const length = signedValue(argument.duration);
    const step = argument.step ? signedValue(argument.step) : DEFAULT_STEP_SECONDS;
    if (!argument.colon || !length || !step || length >= 2 * step) continue;
    const assumption = argument.step ? "" : " at the default evaluation interval of 1m";
    const message =
      `in Prometheus 3 this subquery can hold fewer than the two points that ${call.name.text}() ` +
      `needs${assumption}; make its range at least ${formatDuration(2 * step)}`;
    const brackets = { start: argument.open.start, end: argument.end };
    findings.push(finding("warning", "short-subquery", brackets, message));
  }
  return { edits: [], findings };
};
