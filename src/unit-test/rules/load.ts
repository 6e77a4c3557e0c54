import type { Settings } from "../../evaluate/plan.js";
import { prepareQuery } from "../../evaluate/query.js";
import { LimitError } from "../../evaluate/limit-error.js";
import { DIALECT_TITLES } from "../../languages/dialects.js";
import { emptyInfoSelectors } from "../../languages/promql/types/empty-info-selector.js";
import { findSignOfMetricsQL } from "../../rules/dialects.js";
import type { Duration, Entry, Group, Rule } from "../../rules/model.js";
import { fatal, invalidDuration, type LoadSettings } from "../../rules/validate/keys.js";
import { validQueryOf } from "../../rules/validate/queries.js";
import { fileErrors, groupErrors, ruleErrors } from "../../rules/validate/structure.js";
import { templateErrors } from "../../rules/validate/templates.js";
import type { Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { addTo } from "../../text/lists.js";
import { sourceSpan } from "../../text/located-text.js";
import { quote } from "../../text/words.js";
import { problem, type Location, type Problem } from "../remark.js";
import { isNamed, type FoundRules, type RulePart } from "./find.js";
import type { RuleText, RunnableGroup, RunnableRule } from "./model.js";
import { dependencyOf, newerFunctionsIn } from "./texts.js";

export interface LoadOptions extends Settings {
  readonly ignoresUnknownFields: boolean;
}

export interface LoadedRules {
  readonly groups: readonly RunnableGroup[];
  /** The errors for which Prometheus would not load the file. */
  readonly problems: readonly Problem[];
}

export function loadRules(
  { file, parts, errors, foreignAt }: FoundRules,
  options: LoadOptions,
): LoadedRules {
  const problems = errors.map((error) => problem("invalid", error, error.message));
  if (foreignAt && !options.ignoresUnknownFields)
    problems.push(
      problem(
        "invalid",
        { file, at: foreignAt },
        'this file holds no rules, but "rule_files" names it',
      ),
    );
  const groups: RunnableGroup[] = [];
  for (const part of parts) {
    for (const { at, message } of refusalsOf(part, options))
      problems.push(problem("invalid", part.locate(at), message));
    // Rules that are in no group, as is common in Helm values, run together as one group.
    const byGroup = new Map<Group | undefined, RunnableRule[]>();
    for (const rule of part.rules.filter(isNamed)) {
      const runnable = toRunnable(rule, part, options);
      if (runnable && "query" in runnable) addTo(byGroup, rule.group, runnable);
      else if (runnable) problems.push(runnable);
    }
    for (const [group, rules] of byGroup) groups.push({ name: group?.name ?? "", rules });
  }
  return { groups, problems };
}

function refusalsOf({ set, groups, rules, isPlain }: RulePart, options: LoadOptions): Finding[] {
  const isOlder = options.prometheus2Behaviour.has("olderLanguage");
  const settings: LoadSettings = {
    classicNames: isOlder,
    prometheusKeysOnly: isPlain,
    ignoresUnknownKeys: options.ignoresUnknownFields,
  };
  const roots = isPlain ? set.roots.slice(0, 1) : set.roots;
  const structure = [
    ...fileErrors({ ...set, roots }, settings),
    ...groups.flatMap((group) => groupErrors(group, settings)),
    ...rules.flatMap((rule) => ruleErrors(rule, settings)),
  ];
  const unknown = ({ fields }: Group | Rule, keys: readonly string[]): Finding[] =>
    keys.flatMap((key) => {
      const at = options.ignoresUnknownFields ? undefined : fields?.keyNamed(key);
      return at
        ? fatal(at, `Prometheus ${isOlder ? "2.42" : "3.16"} does not know ${quote(key)} here`)
        : [];
    });
  const templates = rules.flatMap((rule) =>
    rule.kind === "alert" ? [...rule.labels, ...rule.annotations] : [],
  );
  const durations = [
    ...groups.map(({ queryOffset }) => queryOffset),
    ...rules.flatMap((rule) => [rule.for, rule.keepFiringFor]),
  ];
  const all = [
    ...structure.filter(({ severity }) => severity === "fatal"),
    ...groups.flatMap((group) => unknown(group, isOlder ? ["query_offset", "labels"] : [])),
    ...rules.flatMap((rule) => unknown(rule, isPlain ? ["metadata"] : [])),
    // A placeholder in a duration is an error here, because nothing fills it in during a test.
    ...durations.flatMap((each) =>
      each && each.seconds === undefined ? fatal(each.at, invalidDuration(each.text)) : [],
    ),
    ...templates.flatMap(templateErrors),
    ...(isOlder ? templates.flatMap(newerFunctionsIn) : []),
  ];
  return [...new Map(all.map((found) => [found.at.start, found])).values()];
}

const inMilliseconds = (duration: Duration | undefined): number =>
  Math.round((duration?.seconds ?? 0) * 1000);

/** Prepares a rule for evaluation. Returns undefined for a rule without a query, which is reported elsewhere. */
function toRunnable(
  rule: Rule,
  part: RulePart,
  settings: Settings,
): RunnableRule | Problem | undefined {
  const { expr, group } = rule;
  if (!expr?.value) return undefined;
  const locate = (span: Span): Location => part.locate(sourceSpan(expr, span));
  const isAlert = rule.kind === "alert";
  const toText = ({ key, value }: Entry): RuleText => ({
    name: key.value,
    source: value.value,
    dependsOn: isAlert ? dependencyOf(value.value) : "nothing",
  });
  if (
    rule.dialect === "logql" ||
    (rule.dialect === "metricsql" && !rule.query && validQueryOf(rule))
  ) {
    const message = `test-rules is for PromQL only, and this rule is ${DIALECT_TITLES[rule.dialect]}`;
    return problem("invalid", part.locate(expr), message);
  }
  try {
    const query = prepareQuery(expr.value, settings);
    if (!("plan" in query)) {
      const isMetricsQL = query.code === "syntax" && findSignOfMetricsQL(expr.value);
      const hint = isMetricsQL ? "; it is valid MetricsQL, but test-rules is for PromQL only" : "";
      return problem(
        query.code === "limit" ? "limit" : "invalid",
        locate(query.at),
        query.message + hint,
      );
    }
    const [failure] = rule.query ? emptyInfoSelectors(rule.query) : [];
    if (failure) return problem("invalid", locate(failure.at), failure.message);
    return {
      ...part.locate(rule.at),
      kind: isAlert ? "alert" : "record",
      name: rule.name,
      definition: rule,
      query,
      locate,
      for: inMilliseconds(rule.for),
      keepFiringFor: inMilliseconds(rule.keepFiringFor),
      labels: rule.labels.map(toText),
      annotations: rule.annotations.map(toText),
      groupName: group?.name ?? "",
      queryOffset: inMilliseconds(group?.queryOffset),
      limit: Math.trunc(Number(group?.limit?.value.replaceAll("_", ""))) || 0,
    };
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    return problem("limit", part.locate(expr), error.message);
  }
}
