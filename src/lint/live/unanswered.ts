import { finding, type Finding } from "../../text/diagnostic.js";
import { count } from "../../text/words.js";
import { problem, type LintSeverity } from "../check.js";
import { prometheusUnanswered } from "../checks/live/prometheus-unanswered.js";
import type { ReviewedRule } from "../linter.js";
import type { NotRun } from "../not-run.js";
import { ServerError } from "./api.js";
import type { LiveCheck, Server } from "./live-check.js";

/** The result of running one check on one rule, against one server or none. */
export interface Outcome {
  readonly check: LiveCheck;
  readonly server?: Server;
  readonly result: Finding[] | ServerError;
}

export type Outcomes = ReadonlyMap<ReviewedRule, readonly Outcome[]>;

interface RuleFinding {
  readonly rule: ReviewedRule;
  readonly found: Finding;
}

interface Cause {
  readonly severity: LintSeverity;
  readonly message: string;
  readonly firstRule: ReviewedRule;
  readonly rules: Set<ReviewedRule>;
}

/** Reports what the servers failed to answer, once per cause, at the first rule affected. */
export function reportUnanswered(
  outcomes: Outcomes,
  discoveryFaults: readonly string[],
): { findings: RuleFinding[]; notRun: NotRun[] } {
  const notRun: NotRun[] = [];
  const causes = new Map<Server | string, Cause>();
  for (const [rule, ruleOutcomes] of outcomes) {
    const add = (severity: LintSeverity, message: string, key: Server | string = message): void => {
      const entry = causes.get(key) ?? { severity, message, firstRule: rule, rules: new Set() };
      entry.rules.add(rule);
      causes.set(key, entry);
    };
    for (const fault of discoveryFaults) add("bug", fault);
    for (const { check, server, result } of ruleOutcomes) {
      if (!server) continue;
      const { title, isRequired, warnings } = server;
      const addWarning = (warning: string): void => {
        add("warning", `${title} warns that its answers may lack data: ${warning}`, title);
      };
      if (result instanceof ServerError) {
        const { failure, message: why } = result;
        if (failure === "unsupported") notRun.push({ what: check.name, why: `${title} ${why}` });
        else if (failure === "incomplete") addWarning(why);
        else if (failure === "unavailable")
          add(isRequired ? "bug" : "warning", `${title} cannot be queried: ${why}`, server);
        else add("warning", `a query fails on ${title}: ${why}`);
      }
      const [warning] = warnings;
      if (warning !== undefined) addWarning(warning);
    }
  }
  return { findings: [...causes.values()].map(findingFor), notRun };
}

function findingFor({ severity, message, firstRule: rule, rules }: Cause): RuleFinding {
  const text = `${message}; ${count(rules.size, "rule")} not fully checked`;
  const [placed] = rule.place(prometheusUnanswered, [problem(severity, rule.rule.at, text)]);
  // The finding is reported even if it is disabled, so that a run with no answers cannot pass.
  const at = { start: rule.span.start, end: rule.span.start };
  return { rule, found: placed ?? finding(severity, prometheusUnanswered.name, at, text) };
}
