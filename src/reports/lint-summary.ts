import { EDITIONS, type Edition } from "../editions.js";
import { isAtLeast, SEVERITIES, type LintSeverity } from "../lint/check.js";
import { Coverage } from "../lint/coverage.js";
import { countRulesIn } from "../rules/count.js";
import type { Diagnostic, Severity } from "../text/diagnostic.js";
import { count } from "../text/words.js";
import { EditionHint } from "../project/edition-hint.js";
import type { LintArguments } from "../cli/flags/lint.js";
import type { Source } from "../project/sources.js";

/** Counts what a run finds, for its summary and its exit code. */
export class Tally {
  private readonly coverage = new Coverage();
  private readonly hint = new EditionHint();
  private readonly severities: Severity[] = [];
  private readonly hidden = new Set<Severity>();

  constructor(private readonly args: Pick<LintArguments, "failOn" | "minSeverity" | "changed">) {}

  /** Returns those that are to be printed. */
  add<Found extends Diagnostic>(diagnostics: readonly Found[], edition: Edition): Found[] {
    const lowest = this.lowestPrinted(edition);
    for (const { severity } of diagnostics) {
      this.severities.push(severity);
      if (!isAtLeast(severity, lowest)) this.hidden.add(severity);
    }
    return diagnostics.filter(({ severity }) => isAtLeast(severity, lowest));
  }

  addCoverage(source: Source, coverage: Coverage): void {
    this.coverage.addAll(coverage);
    if (coverage.unchecked.size > 0) this.hint.consider(source, coverage.checked);
  }

  /** For a template that was found by its extension, where the edition reads none. */
  readonly addUnreadTemplate = (source: Source): void => {
    const coverage = new Coverage();
    coverage.addUnread("template", countRulesIn(source.text));
    this.addCoverage(source, coverage);
  };

  get fails(): boolean {
    return this.severities.some((severity) => isAtLeast(severity, this.args.failOn));
  }

  summary(files: number): string {
    return [
      `${this.describeProblems()} in ${count(files, "file")}`,
      ...this.describeUnchecked(),
      ...this.describeHoles(),
      ...this.describeDialects(),
      ...this.describeHidden(),
      ...this.hint.lines,
    ].join("; ");
  }

  /** By default, whatever fails the run is printed. */
  private lowestPrinted(edition: Edition): LintSeverity {
    const { minSeverity, failOn } = this.args;
    const usual = EDITIONS[edition].minSeverity;
    return minSeverity ?? (isAtLeast(failOn, usual) ? usual : failOn);
  }

  private describeProblems(): string {
    const { severities, coverage } = this;
    const hasRules = coverage.checked + coverage.unchecked.size > 0;
    if (severities.length === 0)
      return hasRules || this.args.changed ? "no problems" : "no rules found";
    const kinds = SEVERITIES.toReversed().flatMap((severity) => {
      const amount = severities.filter((each) => each === severity).length;
      return amount > 0 ? `${amount} ${severity}` : [];
    });
    return `${count(severities.length, "problem")} (${kinds.join(", ")})`;
  }

  private describeUnchecked(): string[] {
    const unchecked = [...this.coverage.unchecked];
    const total = unchecked.reduce((sum, [, rules]) => sum + rules, 0);
    const reasons = unchecked.map(([reason, rules]) => `${rules} ${reason}`);
    return total > 0 ? [`${count(total, "rule")} not checked (${reasons.join(", ")})`] : [];
  }

  private describeHoles(): string[] {
    const { withHoles } = this.coverage;
    return withHoles > 0
      ? [`${count(withHoles, "rule")} checked only around a template's actions`]
      : [];
  }

  private describeDialects(): string[] {
    const { inDialects } = this.coverage;
    return inDialects > 0
      ? [`${count(inDialects, "rule")} in MetricsQL or LogQL, where fewer checks apply`]
      : [];
  }

  private describeHidden(): string[] {
    const mildest = SEVERITIES.find((severity) => this.hidden.has(severity));
    return mildest ? [`--min-severity ${mildest} prints all`] : [];
  }
}
