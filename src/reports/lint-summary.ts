import { EDITIONS, type Edition } from "../editions.js";
import { isAtLeast, SEVERITIES, type LintSeverity } from "../lint/check.js";
import type { LintResult } from "../project/lint/request.js";
import type { Diagnostic, Severity } from "../text/diagnostic.js";
import { count } from "../text/words.js";
import { adviceOnSearch, summariseUnread } from "./unread-summary.js";

interface Thresholds {
  readonly failOn: LintSeverity;
  readonly minSeverity: LintSeverity | undefined;
}

/** Counts the findings of a run of lint, for its last line and its exit code. */
export class LintSummary {
  private readonly severities: Severity[] = [];
  private readonly hidden = new Set<Severity>();

  constructor(
    private readonly thresholds: Thresholds,
    private readonly result: LintResult,
  ) {}

  /** Counts these diagnostics, and returns the ones that are severe enough to be printed. */
  add<Found extends Diagnostic>(diagnostics: readonly Found[], edition: Edition): Found[] {
    const lowest = this.lowestPrinted(edition);
    for (const { severity } of diagnostics) {
      this.severities.push(severity);
      if (!isAtLeast(severity, lowest)) this.hidden.add(severity);
    }
    return diagnostics.filter(({ severity }) => isAtLeast(severity, lowest));
  }

  get fails(): boolean {
    return this.severities.some((severity) => isAtLeast(severity, this.thresholds.failOn));
  }

  get text(): string {
    const { fileCount, editionAdvice, changes } = this.result;
    return [
      `${this.describeProblems()} in ${count(fileCount, "file")}`,
      ...this.describeCoverage(),
      ...this.describeUnread(),
      this.describeHidden(),
      editionAdvice,
      changes && `${count(changes.rules, "rule")} changed since ${changes.baseName}`,
    ]
      .filter(Boolean)
      .join("; ");
  }

  /** Unless `--min-severity` is given, every finding that fails the run is printed. */
  private lowestPrinted(edition: Edition): LintSeverity {
    const { minSeverity, failOn } = this.thresholds;
    const usual = EDITIONS[edition].minSeverity;
    return minSeverity ?? (isAtLeast(failOn, usual) ? usual : failOn);
  }

  private get hasRules(): boolean {
    const { checked, unchecked } = this.result.coverage;
    return checked + unchecked.size > 0;
  }

  private describeProblems(): string {
    const { severities, hasRules } = this;
    const { changes } = this.result;
    if (severities.length === 0) return hasRules || changes ? "no problems" : "no rules found";
    const kinds = SEVERITIES.toReversed().flatMap((severity) => {
      const amount = severities.filter((each) => each === severity).length;
      return amount > 0 ? `${amount} ${severity}` : [];
    });
    return `${count(severities.length, "problem")} (${kinds.join(", ")})`;
  }

  private describeCoverage(): (string | false)[] {
    const { unchecked, withHoles, inDialects, unknownEntries } = this.result.coverage;
    const total = [...unchecked.values()].reduce((sum, rules) => sum + rules, 0);
    const reasons = [...unchecked].map(([reason, rules]) => `${rules} ${reason}`);
    return [
      total > 0 && `${count(total, "rule")} not checked (${reasons.join(", ")})`,
      withHoles > 0 && `${count(withHoles, "rule")} checked only around a template's actions`,
      unknownEntries > 0 &&
        `${unknownEntries} ${unknownEntries === 1 ? "label or annotation" : "labels or annotations"} not fully checked, since a template writes the text`,
      inDialects > 0 &&
        `${count(inDialects, "rule")} in MetricsQL or LogQL, where fewer checks apply`,
    ];
  }

  private describeUnread(): (string | undefined)[] {
    const { unread } = this.result;
    const notRead = summariseUnread(unread);
    return [
      notRead && `${notRead.total} (${notRead.reasons.join(", ")})`,
      ...adviceOnSearch(unread, this.hasRules),
    ];
  }

  private describeHidden(): string | undefined {
    const mildest = SEVERITIES.find((severity) => this.hidden.has(severity));
    return mildest && `--min-severity ${mildest} prints all`;
  }
}
