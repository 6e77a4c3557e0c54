import { withoutStages } from "../../languages/logql/tree.js";
import { isAbsent } from "../../languages/promql/absent.js";
import { labelFreeCallAt, outputsBehind } from "../../analysis/labels/gates.js";
import type { Remover } from "../../analysis/labels/label-set.js";
import { labelsOfAll, outputsOf, type Output } from "../../analysis/labels/outputs.js";
import { stringValue } from "../../languages/promql/literals.js";
import type { Query } from "../../languages/promql/tree.js";
import { entryNamed, type Rule } from "../../rules/model.js";
import { validPromQL, validQueryOf } from "../../rules/validate/queries.js";
import type { Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { quote } from "../../text/words.js";
import { problem } from "../check.js";
import { mayReadLabel, type References } from "../../analysis/template-references.js";

// These checks find labels that a template prints, and that the alert's series do not have.

type Reference = References["labels"][number];

/** Returns the query to analyse. A LogQL query is read as PromQL without its pipeline stages. */
function queryOf(rule: Rule): Query | undefined {
  const logQL = rule.dialect === "logql" ? validQueryOf(rule) : undefined;
  return logQL ? validPromQL(withoutStages(logQL)) : rule.query;
}

/** The advice lists the remaining labels only if there are at most this many. */
const MAX_NAMED_LABELS = 5;

function adviceAfter({ text }: Remover, outputs: readonly Output[]): string {
  if (text === "vector()") return "remove it here";
  if (text.startsWith("absent")) return `select it there with "=", or remove it here`;
  const left = labelsOfAll(outputs).listed ?? [];
  return left.length > 0 && left.length <= MAX_NAMED_LABELS
    ? `keep it there, or use a label that is left (${left.join(", ")})`
    : "keep it there, or remove it here";
}

/** Returns the advice for a label that is missing because the series come from `hour()` or the like. */
function adviceForGate(name: string, remover: Remover, { expr }: Query): string | undefined {
  const gate = labelFreeCallAt(expr, remover);
  if (!gate) return undefined;
  if (outputsBehind(gate, expr).some(({ labels }) => !labels.removerOf(name)))
    return 'swap the sides of "and", which returns the labels and values of its left side';
  return gate.name.text === "vector" ? undefined : "remove it here";
}

const isOneSeries = ({ labels, origin }: Output): boolean =>
  labels.isWithin([]) || isAbsent(origin);

const MAX_PARENTHESIS_LENGTH = 200;

/** Returns whether the span is in parentheses, as in `Kiln down (instance {{ $labels.instance }})`. */
function isInParentheses(template: string, { start }: Span): boolean {
  const before = template.slice(Math.max(0, start - MAX_PARENTHESIS_LENGTH), start);
  return /\s\([^()]*$/.test(before.replace(/\{\{.*?(?:\}\}|$)/gs, ""));
}

function checkRemoved({ at, name }: Reference, query: Query, template: string): Finding[] {
  const outputs = outputsOf(query.expr);
  if (outputs.length === 0) {
    const message = "this is always empty: a scalar has no labels; remove it";
    return [problem("warning", at, message, "always-empty-label")];
  }
  const removers = outputs.flatMap(({ labels }) => labels.removerOf(name) ?? []);
  const isAlways = removers.length === outputs.length;
  // A fallback such as `or vector(0)` is not meant to fire, so its lack of labels is not reported.
  const remover = removers.find(({ text }) => isAlways || text !== "vector()");
  if (!remover) return [];
  const cause = `has no label ${quote(name)} after ${remover.text}`;
  const gateAdvice = adviceForGate(name, remover, query);
  if (!isAlways) {
    const message = `this can be empty: one side of "or" ${cause}; ${gateAdvice ?? "keep it there"}, or test for it here`;
    return [problem("info", at, message, "sometimes-empty-label")];
  }
  // A lone alert needs no label to identify it, and an empty remark in parentheses does little
  // harm.
  const severity = outputs.every(isOneSeries) && isInParentheses(template, at) ? "info" : "warning";
  const fault = `this is always empty: the query ${cause}`;
  const message = `${fault}; ${gateAdvice ?? adviceAfter(remover, outputs)}`;
  const firstMessage = `${fault}; ${gateAdvice ?? "keep it there, or remove it here"}`;
  return [{ ...problem(severity, at, message, "always-empty-label"), firstMessage }];
}

/** Guesses whether the query's own series have this label, for example because the query names it. */
function seemsInSeries(name: string, query: Query): boolean {
  if (outputsOf(query.expr).every(({ labels }) => labels.removerOf(name))) return false;
  const words = query.source.split(/[^\w.]+/);
  return ["job", "instance"].includes(name) || words.includes(name) || words.includes("ALERTS");
}

/**
 * Reports a template that reads a label which only the rule itself sets. The value is empty there,
 * because Prometheus runs the templates before it adds the rule's labels.
 */
function checkOwn({ at, name }: Reference, rule: Rule, query: Query): Finding[] {
  const own = entryNamed(rule.labels, name)?.value.value;
  if (own === undefined && name !== "alertname") return [];
  if (seemsInSeries(name, query) || (own !== undefined && mayReadLabel(own, name))) return [];
  const message = `$labels holds the labels of the series and not those of the rule, so this is empty unless the series has ${quote(name)} too; write ${quote(own ?? rule.name)} in its place`;
  return [{ ...problem("warning", at, message, "own-label"), quotes: [own ?? rule.name] }];
}

function checkReference(label: Reference, rule: Rule, template: string): Finding[] {
  const query = label.query ? validPromQL(stringValue(label.query.text)) : queryOf(rule);
  if (!query) return [];
  if (label.query) return checkRemoved(label, query, template);
  // In vmalert, `$labels` holds the rule's own labels too.
  if (rule.isVictoriaMetrics)
    return entryNamed(rule.labels, label.name) ? [] : checkRemoved(label, query, template);
  const isSetByGroup = entryNamed(rule.group?.labels ?? [], label.name);
  const removed = isSetByGroup ? [] : checkRemoved(label, query, template);
  return removed.length > 0 || rule.dialect === "logql" ? removed : checkOwn(label, rule, query);
}

export const checkLabels = ({ labels }: References, rule: Rule, template: string): Finding[] =>
  labels.flatMap((label) => checkReference(label, rule, template));
