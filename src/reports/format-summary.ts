import type { RuleResult } from "../format/plan.js";
import { count } from "../text/words.js";

/** This maps a finding's code to its line in the summary, as in "3 with a syntax error". */
const REASONS: Readonly<Record<string, string>> = {
  template: "in a template that was not read",
  "template-value": "whose whole query is a template's value",
  "template-branch": "among a template's branches",
  placeholder: "with a placeholder or an action in the query",
  "inline-value": "that a template inserts inline",
  "replaced-text": "in which a template replaces text",
  "template-data": "whose layout a template may depend on",
  generated: "in a generated file, which is formatted only when named",
  ignored: "under an ignore comment",
  yamllint: "under yamllint's disable-line",
  legacy: "in Prometheus 1.x syntax",
  logql: "in LogQL",
  metricsql: "in MetricsQL",
  "other-language": "in another query language",
  syntax: "with a syntax error",
  yaml: "in invalid YAML",
  limit: "beyond a limit",
  "swallowed-lines": "with a comment that swallows lines",
  internal: "after a failed safety check",
};

/** This reason covers all other codes, such as a flow mapping, a tag or a shared anchor. */
const OTHER_REASON = "in YAML that cannot take a block";

/** Counts the rules that were formatted, were already clean, or were left alone for each reason. */
export class FormatSummary {
  private formatted = 0;
  private clean = 0;
  private readonly left = new Map<string, number>();

  add(results: readonly RuleResult[]): void {
    for (const result of results) {
      if (result === "formatted") this.formatted++;
      else if (result === "clean") this.clean++;
      else this.addLeft(result.why.code ?? "", result.rules);
    }
  }

  addLeft(code: string, rules: number): void {
    const reason = REASONS[code] ?? OTHER_REASON;
    if (rules > 0) this.left.set(reason, (this.left.get(reason) ?? 0) + rules);
  }

  /** Returns the totals and then each reason, most frequent first, or nothing if no rule was found. */
  lines(isWritten: boolean): string[] {
    const reasons = [...this.left].sort(([, a], [, b]) => b - a);
    const left = reasons.reduce((sum, [, rules]) => sum + rules, 0);
    if (this.formatted + this.clean + left === 0) return [];
    const formatted = `${count(this.formatted, "rule")} ${isWritten ? "" : "would be "}formatted`;
    const totals = `${formatted}, ${this.clean} already clean`;
    if (left === 0) return [totals];
    return [
      `${totals}, ${left} left alone:`,
      ...reasons.map(([reason, rules]) => `  ${rules} ${reason}`),
    ];
  }
}
