import { finding, type Finding } from "../../text/diagnostic.js";
import { count } from "../../text/words.js";
import { problem, type LintSeverity } from "../check.js";
import { prometheusUnanswered } from "../checks/live/prometheus-unanswered.js";
import type { ReviewedRule } from "../linter.js";
import type { NotRun } from "../not-run.js";
import type { ServerError } from "./api.js";
import type { Server } from "./live-check.js";

interface Gap {
  readonly severity: LintSeverity;
  readonly message: string;
  /** The rules that went without an answer, in the order of the run. */
  readonly rules: Set<ReviewedRule>;
}

/** Gathers what the servers have not answered, so that each cause is reported once. */
export class Unanswered {
  readonly notRun: NotRun[] = [];
  private readonly gaps = new Map<unknown, Gap>();

  addError(server: Server, error: ServerError, check: string, rule: ReviewedRule): void {
    const { title, isRequired } = server;
    const { failure, message: why } = error;
    if (failure === "unsupported") {
      this.notRun.push({ what: check, why: `${title} ${why}` });
    } else if (failure === "unavailable") {
      const message = `${title} cannot be queried: ${why}`;
      this.add(server, isRequired ? "bug" : "warning", message, rule);
    } else if (failure === "incomplete") {
      this.addWarning(server, why, rule);
    } else {
      const message = `a query fails on ${title}: ${why}`;
      this.add(message, "warning", message, rule);
    }
  }

  addWarning({ title }: Server, warning: string, rule: ReviewedRule): void {
    this.add(title, "warning", `${title} warns that its answers may lack data: ${warning}`, rule);
  }

  addDiscoveryFault(message: string, rule: ReviewedRule): void {
    this.add(message, "bug", message, rule);
  }

  /** Each stands at the first rule that it affects. */
  findings(): { rule: ReviewedRule; found: Finding }[] {
    return [...this.gaps.values()].flatMap(({ severity, message, rules }) => {
      const [rule] = rules;
      if (!rule) return [];
      const text = `${message}; ${count(rules.size, "rule")} not fully checked`;
      const [placed] = rule.place(prometheusUnanswered, [problem(severity, rule.rule.at, text)]);
      // No comment or setting hides it, or else `--disable "*" --enable promql/series` would pass.
      const at = { start: rule.span.start, end: rule.span.start };
      return { rule, found: placed ?? finding(severity, prometheusUnanswered.name, at, text) };
    });
  }

  private add(cause: unknown, severity: LintSeverity, message: string, rule: ReviewedRule): void {
    const gap = this.gaps.get(cause) ?? { severity, message, rules: new Set() };
    gap.rules.add(rule);
    this.gaps.set(cause, gap);
  }
}
