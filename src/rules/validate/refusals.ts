import { hasPlaceholder } from "../../containers/placeholders.js";
import type { Finding } from "../../text/diagnostic.js";
import { inSource } from "../../text/located-text.js";
import type { Duration, Rule, RuleSet } from "../model.js";
import { fatal, invalidDuration, type LoadSettings } from "./keys.js";
import { syntaxErrorsOf } from "./queries.js";
import { fileErrors, groupErrors, ruleErrors } from "./structure.js";
import { templateErrors } from "./templates.js";

const AS_PROMETHEUS_3: LoadSettings = { classicNames: false, prometheusKeysOnly: false };

export function durationErrors(duration: Duration | undefined): Finding[] {
  if (!duration || duration.seconds !== undefined || hasPlaceholder(duration.text)) return [];
  return [fatal(duration.at, invalidDuration(duration.text))];
}

/** Returns every error that would keep Prometheus from loading these rules. */
export function refusalsOf(set: RuleSet): Finding[] {
  const structure = [
    ...fileErrors(set, AS_PROMETHEUS_3),
    ...set.groups.flatMap((group) => groupErrors(group, AS_PROMETHEUS_3)),
    ...set.rules.flatMap((rule) => ruleErrors(rule, AS_PROMETHEUS_3)),
  ];
  const fatalErrors = structure.filter(({ severity }) => severity === "fatal");
  return [...fatalErrors, ...set.rules.flatMap(valueErrors)];
}

function valueErrors(rule: Rule): Finding[] {
  const queryErrors = rule.isVictoriaMetrics ? [] : (syntaxErrorsOf(rule) ?? []);
  const isPrometheusAlert = rule.kind === "alert" && !rule.isVictoriaMetrics;
  const templates = isPrometheusAlert ? [...rule.ownLabels, ...rule.annotations] : [];
  return [
    ...queryErrors.map((error) => inSource(rule.expr, error)),
    ...[rule.for, rule.keepFiringFor].flatMap(durationErrors),
    ...templates.filter(({ isFinal }) => isFinal).flatMap(templateErrors),
  ];
}
