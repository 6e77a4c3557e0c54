import { conditionOf } from "../analysis/alert-condition.js";
import { meaningOf } from "../languages/promql/compare.js";
import { validQueryOf } from "../rules/validate/queries.js";
import type { Finding } from "../text/diagnostic.js";
import { LineIndex } from "../text/lines.js";
import { once } from "../text/once.js";
import type { Settings } from "./check.js";
import {
  compareWithEarlier,
  identityOf,
  ruleDuplicate,
  type RuleSummary,
} from "./checks/rule-duplicate.js";
import type { Review, ReviewedRule } from "./linter.js";

/**
 * A generated file can have thousands of rules of one name, so only this many are compared with
 * each.
 */
const MAX_COMPARED = 200;

/**
 * Rules in a template are not compared, since two equal rules can be in different branches of an
 * `if`.
 */
const isCompared = ({ rule, format, isOn }: ReviewedRule): boolean =>
  rule.kind !== "query" && format !== "template" && isOn(ruleDuplicate);

/** A file's duplicate findings depend only on the files that share one of these identities. */
export const identitiesIn = ({ rules }: Review): string[] => [
  ...new Set(rules.filter(isCompared).map(({ rule }) => identityOf(rule))),
];

/** Compares each rule with the earlier rules that have its identity. Returns each file's findings. */
export function findDuplicates(
  files: readonly { readonly review: Review; readonly settings: Settings }[],
): Finding[][] {
  const seen = new Map<string, RuleSummary[]>();
  return files.map(({ review, settings }) => {
    const lines = new LineIndex(review.file.text);
    return review.rules.filter(isCompared).flatMap(({ rule, nameAt, format, place }) => {
      const query = rule.query ?? validQueryOf(rule);
      if (!query) return [];
      const hasCondition = rule.kind === "alert" && query.dialect === "promql";
      const shape = once(() => meaningOf(query));
      const condition = once(() => (hasCondition ? conditionOf(query) : undefined));
      const { line } = lines.positionAt(nameAt.start);
      const own = { path: rule.path, line, format, shape, condition };
      const identity = identityOf(rule);
      const earlier = seen.get(identity) ?? [];
      seen.set(identity, [...earlier.slice(1 - MAX_COMPARED), own]);
      return place(ruleDuplicate, compareWithEarlier(rule, own, earlier, settings));
    });
  });
}
