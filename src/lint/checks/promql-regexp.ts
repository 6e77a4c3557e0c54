import { isQuoted, matcherValue } from "../../languages/promql/literals.js";
import { isRegexp } from "../../languages/promql/rewrite/simplify.js";
import { walk, type Expr, type Matcher } from "../../languages/promql/tree.js";
import { validQueryOf } from "../../rules/validate/queries.js";
import type { Finding } from "../../text/diagnostic.js";
import { inSource } from "../../text/located-text.js";
import { type BuiltInCheck, type Settings } from "../check.js";
import { reviewStyle, simplify } from "../patterns/needless.js";
import { checkGlob, checkLiteral, checkOneAnchor } from "../patterns/misread.js";

function checkMatcher(matcher: Matcher, ancestors: readonly Expr[], settings: Settings): Finding[] {
  if (!isRegexp(matcherValue(matcher))) return checkLiteral(matcher);
  const misread = checkOneAnchor(matcher);
  return [
    ...misread,
    ...checkGlob(matcher),
    ...simplify(matcher, ancestors, misread.length > 0 ? "anchor-of-part" : "harmless-pattern"),
    ...reviewStyle(matcher, ancestors, settings),
  ];
}

export const promqlRegexp = {
  name: "promql/regexp",
  description: "Finds a pattern that does not match what it seems to, or that is not needed.",
  reason: "Prometheus matches a pattern against the whole value, and only under `=~` and `!~`.",
  reports: {
    warning: [
      'A pattern under `=` or `!=`, as in `status="5.."`.',
      'One anchor that seems to ask for a prefix or a suffix, as in `status=~"^5"`. `--fix` leaves it.',
      'A wildcard of the shell, as in `job=~"api-*"`.',
      'A pattern that no series passes: `job!~".*"`.',
    ],
    info: [
      'A pattern that matches one string, as in `job=~"api"`. `--fix` writes `job="api"`, except inside `absent`.',
      'Other anchors, as in `job=~"^api.*$"`. `--fix` removes them.',
      'A pattern that is not needed, as in `job=~".*"` and `job!~".+"`.',
      '`job!~".*"` under `by (job)`, which is how a mixin turns a rule off.',
      'A pattern that picks a part out of a value, as in `job=~"api-.+-prod"`.',
    ],
  },
  example: {
    wrong: `
      - alert: KilnErrors
        expr: kiln_errors{status=~"^5"} > 0`,
    right: `
      - alert: KilnErrors
        expr: kiln_errors{status=~"5.."} > 0`,
  },
  rule(rule, settings): Finding[] {
    const query = rule.query ?? validQueryOf(rule);
    if (!query) return [];
    const problems: Finding[] = [];
    walk(query.expr, (node, ancestors) => {
      const matchers = node.kind === "selector" ? (node.matchers?.items ?? []) : [];
      // In MetricsQL a matcher's value can be the name of a `WITH` template, which is not checked.
      for (const matcher of matchers.filter(({ value }) => value && isQuoted(value)))
        problems.push(...checkMatcher(matcher, ancestors, settings));
    });
    return problems.map((found) => inSource(rule.expr, found));
  },
} satisfies BuiltInCheck;
