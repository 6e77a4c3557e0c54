import { isAtLeast, type LintSeverity } from "../lint/check.js";
import { ruleFinder } from "../lint/find-rule.js";
import type { Review } from "../lint/linter.js";
import { ownerOf } from "../policies/pint/owners.js";
import type { FileError } from "../project/errors.js";
import type { LintedFile } from "../project/lint/linted-file.js";
import { entriesOfFailure } from "../project/lint/report.js";
import type { Rule } from "../rules/model.js";

export const PROBLEM_LABELS = [
  "filename",
  "kind",
  "name",
  "severity",
  "reporter",
  "problem",
  "owner",
] as const;

/** The label values of one series of the metric `pint_problem`. */
export type Problem = Readonly<Record<(typeof PROBLEM_LABELS)[number], string>>;

export const RULE_KINDS = ["alerting", "recording", "invalid"] as const;

export function kindOf(rule: Rule | undefined): (typeof RULE_KINDS)[number] {
  if (rule?.kind === "alert") return "alerting";
  return rule?.kind === "record" ? "recording" : "invalid";
}

export const fileOwnerOf = ({ rules }: Review): string | undefined => rules[0]?.rule.fileOwner;

/** Converts findings to pint's labels. Outside a rule, the kind is `invalid` and the name `unknown`. */
export function problemsIn(
  { source, review, findings }: LintedFile,
  lowest: LintSeverity,
): Problem[] {
  const ruleAt = ruleFinder(review.rules);
  return findings.flatMap(({ at, severity = "bug", code = "", message }) => {
    if (!isAtLeast(severity, lowest)) return [];
    const rule = ruleAt(at)?.rule;
    return {
      filename: source.path,
      kind: kindOf(rule),
      name: rule?.name ? rule.name : "unknown",
      severity: severity === "info" ? "information" : severity,
      reporter: code,
      problem: message,
      owner: (rule ? ownerOf(rule) : fileOwnerOf(review)) ?? "",
    };
  });
}

export const problemsOfFailure = (error: FileError): Problem[] =>
  entriesOfFailure(error).map(({ path, severity, code, message }) => {
    const outside = { kind: "invalid", name: "unknown", owner: "" };
    return { filename: path, ...outside, severity, reporter: code, problem: message };
  });
