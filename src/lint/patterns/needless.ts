import { byLabelsOf } from "../../analysis/labels/outputs.js";
import type { ProblemKind } from "../../editions.js";
import { isValidUtf8, matcherValue, METRIC_NAME } from "../../languages/promql/literals.js";
import { atomsOf, withoutAnchors } from "../../languages/promql/rewrite/pattern.js";
import { rewriteMatcher, type MatcherRule } from "../../languages/promql/rewrite/rewrite.js";
import { isRegexp, SIMPLIFICATIONS } from "../../languages/promql/rewrite/simplify.js";
import type { Expr, Matcher } from "../../languages/promql/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import { problem, type Settings } from "../check.js";

// These checks find regular expressions that match what was meant, but could be simpler.

const ESCAPED_LITERAL = /^(?:[^\\.+*?()|[\]{}^$]|\\[^\w\s\u0080-\uffff])*$/;

const escapedLiteral: MatcherRule = {
  code: "needless-regexp",
  reason: "this pattern matches one string only",
  apply(matcher) {
    if (!isRegexp(matcher) || !ESCAPED_LITERAL.test(matcher.value)) return matcher;
    const value = matcher.value.replace(/\\(.)/g, "$1");
    // The backslashes may be there to stop Helm or a shell from substituting a value.
    if (!isValidUtf8(value) || /\{[{%]|<%|\$[\w{(]/.test(value)) return matcher;
    return { ...matcher, operator: matcher.operator === "=~" ? "=" : "!=", value };
  },
};

export function simplify(
  matcher: Matcher,
  ancestors: readonly Expr[],
  kind: ProblemKind,
): Finding[] {
  const { edits, steps } = rewriteMatcher(matcher, ancestors, [...SIMPLIFICATIONS, escapedLiteral]);
  // Inside absent(), `=` would add a label to the result, so that rewrite is not suggested.
  return steps
    .filter(({ isApplied }) => isApplied)
    .map(({ rule, shown }) => ({
      ...problem("info", matcher, `${rule.reason}; write ${shown}`, kind),
      fix: { edits },
    }));
}

/** Returns true for a wildcard between two texts (`a.+b`), or a text between two wildcards (`.*a.*`). */
function isSmelly(pattern: string): boolean {
  const kinds = atomsOf(pattern).map((atom) => {
    if (atom === "*" || atom === "+") return "*";
    if (atom === ".") return ".";
    return /^\d$/.test(atom) ? "0" : /^(?:[^\\[({?^$]|\\\W)$/u.test(atom) ? "a" : "?";
  });
  const shape = kinds
    .join("")
    .replace(/.\*/g, "*")
    .replace(/[0a]+/g, (run) => (run.includes("a") ? "a" : "0"));
  return /a\.*\*\.*a|\*a\*/.test(shape);
}

/**
 * Reports `job!~".*"`, which matches no series. Under `by (job)` it is only an info, because mixins
 * generate it on purpose to turn a rule off.
 */
function matchesNothing(matcher: Matcher, ancestors: readonly Expr[]): Finding {
  const { label } = matcherValue(matcher);
  const isGroupedBy = ancestors.flatMap(byLabelsOf).includes(label);
  const asMistake = `this matches no series; for those without the label, write ${matcher.name.text}=""`;
  if (!isGroupedBy) return problem("warning", matcher, asMistake);
  const message = "this leaves out every series; narrow the pattern, unless that is its purpose";
  return { ...problem("info", matcher, message, "harmless-pattern"), firstMessage: asMistake };
}

export function reviewStyle(
  matcher: Matcher,
  ancestors: readonly Expr[],
  { reportsSmelly }: Settings,
): Finding[] {
  const { label, operator, value } = matcherValue(matcher);
  const pattern = withoutAnchors(value);
  const remark = (message: string): Finding[] => [
    problem("info", matcher, message, "harmless-pattern"),
  ];
  if (operator === "=~" && pattern === ".*")
    return remark("this matches every series, even one without the label; remove it");
  if (operator === "!~" && pattern === ".*") return [matchesNothing(matcher, ancestors)];
  if (operator === "!~" && pattern === ".+")
    return remark(`this needs no pattern; write ${matcher.name.text}=""`);
  if (!reportsSmelly || label === METRIC_NAME || !isSmelly(pattern)) return [];
  return remark(
    "this pattern picks a part out of the value; if you can, give that part a label of its own",
  );
}
