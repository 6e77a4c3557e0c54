import { matcherValue } from "../languages/promql/literals.js";
import { isRegexp } from "../languages/promql/rewrite/simplify.js";
import { walk, type Expr, type Link } from "../languages/promql/tree.js";
import { finding, type Finding } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";

/**
 * Warns of constructs whose meaning changed during Prometheus 0.x, such as unanchored regexps. The
 * file does not show which meaning its author had, so they are read as Prometheus 1.8 reads them.
 */
export function warnOfZeroVersions(expr: Expr): Finding[] {
  const findings: Finding[] = [];
  const warn = (at: Span, message: string): void => {
    findings.push(finding("warning", "version-0", at, message));
  };
  walk(expr, (node) => {
    for (const matcher of node.kind === "selector" ? (node.matchers?.items ?? []) : []) {
      const { value } = matcherValue(matcher);
      const isWhole = /^(?:\^|\.[*+]).*(?:\$|\.[*+])$|^\.[*+]$/.test(value);
      if (!isRegexp(matcherValue(matcher)) || isWhole) continue;
      warn(
        matcher,
        "before 0.17 a pattern matched any part of a value; if that is meant, put .* around it",
      );
    }
    for (const { group, operand } of node.kind === "chain" ? node.links : []) {
      if (group)
        warn(
          group.keyword,
          "in 0.16 these labels told the many side's series apart; now they are copied from the other side",
        );
      const inner = findLooserFirst(operand);
      if (inner) {
        warn(
          inner.operator,
          "0.16 applied this operator before the tighter ones after it; if that is meant, add parentheses",
        );
      }
    }
  });
  return findings;
}

function findLooserFirst(node: Expr): Link | undefined {
  if (node.kind !== "chain") return undefined;
  return node.links.find(({ operand }) => operand.kind === "chain") ?? findLooserFirst(node.first);
}
