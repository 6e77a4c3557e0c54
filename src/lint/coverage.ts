import type { UnreadFile } from "../containers/container.js";
import type { Rule } from "../rules/model.js";
import { syntaxErrorsOf } from "../rules/validate/queries.js";
import type { Finding } from "../text/diagnostic.js";

const BY_CODE: Readonly<Record<string, string>> = {
  placeholder: "with a placeholder",
  "template-value": "whose query is a template's value",
  "template-branch": "among a template's branches",
  logql: "in LogQL",
  metricsql: "in MetricsQL",
};

const BY_KIND_OF_FILE: Readonly<Record<UnreadFile["kind"], string>> = {
  template: "in a template",
  legacy: "in Prometheus 1.x syntax",
  unreadable: "in a file that does not parse",
};

/** Returns the note that says why a query is not checked, such as a placeholder or another language. */
export function whyUnchecked(rule: Rule): Finding | undefined {
  const why = rule.expression?.withHoles ? undefined : rule.reading?.problem;
  return why?.severity === "note" && syntaxErrorsOf(rule) === undefined ? why : undefined;
}

/** Counts the rules that lint has checked, and the rules that it has skipped. */
export class Coverage {
  checked = 0;
  /** The number of checked rules in which a template fills in a part of the query. */
  withHoles = 0;
  /** The number of checked rules that are in MetricsQL or LogQL. */
  inDialects = 0;
  /** The number of alerts' labels and annotations of which another tool writes a part or the whole. */
  unknownEntries = 0;
  /** The number of skipped rules by reason. A reason is a phrase such as "in a template". */
  readonly unchecked = new Map<string, number>();

  addRule(rule: Rule, isHidden: boolean): void {
    const why = whyUnchecked(rule);
    if (isHidden) this.addUnchecked("under an ignore comment", 1);
    else if (why) this.addUnchecked(BY_CODE[why.code ?? ""] ?? "with a query that is not read", 1);
    else this.checked++;
    if (!isHidden && !why && rule.dialect !== "promql") this.inDialects++;
    if (!isHidden && rule.expression?.withHoles) this.withHoles++;
    if (isHidden || rule.kind !== "alert") return;
    for (const entry of [...rule.labels, ...rule.annotations])
      if (entry.hasUnknownPart) this.unknownEntries++;
  }

  addUnread(kind: UnreadFile["kind"], rules: number): void {
    if (rules > 0) this.addUnchecked(BY_KIND_OF_FILE[kind], rules);
  }

  addAll(other: Coverage): void {
    this.checked += other.checked;
    this.withHoles += other.withHoles;
    this.inDialects += other.inDialects;
    this.unknownEntries += other.unknownEntries;
    for (const [reason, rules] of other.unchecked) this.addUnchecked(reason, rules);
  }

  private addUnchecked(reason: string, rules: number): void {
    this.unchecked.set(reason, (this.unchecked.get(reason) ?? 0) + rules);
  }
}
