import { finding, type Finding } from "../../../text/diagnostic.js";
import { formatDuration, signedValue } from "../literals.js";
import { formatGeneral } from "../print/go-numbers.js";
import { nodesOfKind, withoutModifiers, withoutParens } from "../tree.js";
import { mapAlternatives } from "./pattern.js";
import type { MatcherRule, Rewriter } from "./rewrite.js";
import { isRegexp } from "./simplify.js";

const WHOLE_NUMBER = /^(?:0|-?[1-9]\d*)$/;

/** Widens a pattern to match Prometheus 3's float spelling too: `1` becomes `1(\.0)?`. */
function bothSpellings(whole: string, alternatives: readonly string[]): string {
  if (!WHOLE_NUMBER.test(whole)) return whole;
  const general = formatGeneral(Number(whole));
  const stored = general === whole ? `${whole}.0` : general;
  if (alternatives.some((other) => other.replaceAll("\\", "") === stored)) return whole;
  return general === whole ? `${whole}(\\.0)?` : `${whole}|${stored.replace(/[.+]/g, "\\$&")}`;
}

export const wholeNumberBounds: MatcherRule = {
  code: "whole-number-bound",
  reason: 'Prometheus 3 stores le and quantile as floats ("1" becomes "1.0")',
  apply(matcher) {
    const { label, operator, value } = matcher;
    if (label !== "le" && label !== "quantile") return matcher;
    if (isRegexp(matcher)) return { ...matcher, value: mapAlternatives(value, bothSpellings) };
    if (!WHOLE_NUMBER.test(value)) return matcher;
    return { label, operator: operator === "=" ? "=~" : "!~", value: bothSpellings(value, []) };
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
