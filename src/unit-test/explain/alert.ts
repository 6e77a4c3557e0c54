import type { Labels } from "../../evaluate/labels.js";
import { formatTime } from "../../evaluate/values.js";
import { quote } from "../../text/words.js";
import type { Remark } from "../remark.js";
import type { RuleText, RunnableRule } from "../rules/model.js";
import type { Alert, AlertState } from "../simulate/alerts.js";
import type { Timeline } from "../simulate/timeline.js";
import type { AlertCase } from "../suite/model.js";
import { explainAbsence } from "./query.js";
import { agreesWith, someOf, type CaseContext } from "./case-context.js";

const about = ({ file, at }: RunnableRule, message: string): Remark => ({ file, at, message });

/** Explains why no alert is active with the `wanted` labels. `states` has each rule of the case's name. */
export function explainMissingAlert(
  { name, time }: AlertCase,
  wanted: Labels,
  states: readonly AlertState[],
  context: CaseContext,
): Remark[] {
  if (states.length === 0)
    return [{ file: context.file, at: name, message: `no rule is named ${quote(name.value)}` }];
  // Rules of one name usually differ in a label such as `severity`, so only those that fit are
  // explained.
  const fits = ({ name: label, source, dependsOn }: RuleText): boolean =>
    dependsOn !== "nothing" || [source, ""].includes(wanted.get(label));
  const fitting = states.filter(({ rule }) => rule.labels.every(fits));
  return (fitting.length > 0 ? fitting : states).flatMap((state) =>
    explainRule(state, wanted, time, context),
  );
}

function explainRule(
  { rule, active }: AlertState,
  wanted: Labels,
  evalTime: number,
  context: CaseContext,
): Remark[] {
  const { timeline } = context.simulation;
  const isWanted = agreesWith(wanted.without(rule.labels.map(({ name }) => name)));
  const alike = [...active.values()].filter(({ sample }) => isWanted(sample.labels));
  const waiting = alike.find(({ isFiring }) => !isFiring);
  if (waiting) return [explainPending(waiting, rule, timeline)];
  if (alike.length > 0) {
    const alerts = someOf(alike.map(({ labels }) => labels.toString()));
    return [about(rule, `the rule fires only for ${alerts}, which the case expects already`)];
  }
  const { plan } = rule.query;
  const time = timeline.timeOf(timeline.tickAt(timeline.start + evalTime)) - rule.queryOffset;
  const notes = explainAbsence({ plan, time, locate: rule.locate, isWanted }, context);
  if (notes.length > 0) return notes;
  const message =
    'the query has a result only once a later rule has run; put that rule first, or its group in "group_eval_order"';
  return [about(rule, message)];
}

export function explainPending(
  { activeSince }: Alert,
  rule: RunnableRule,
  timeline: Timeline,
): Remark {
  const firesAt = timeline.timeOf(timeline.tickAt(activeSince + rule.for - 1) + 1);
  const [since, until] = [timeline.describe(activeSince), timeline.describe(firesAt)];
  const message = `the alert is pending since ${since}, and fires at ${until} if the query holds that long`;
  return about(rule, message);
}

export function explainUnexpected(alert: Alert, rule: RunnableRule, timeline: Timeline): Remark[] {
  if (alert.goneSince === undefined) return [];
  const since = timeline.describe(alert.goneSince);
  const message = `the query is empty since ${since}, but "keep_firing_for" keeps the alert for ${formatTime(rule.keepFiringFor)}`;
  return [about(rule, message)];
}
