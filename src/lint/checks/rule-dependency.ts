import { ALERT_METRICS, requiredValue, type MetricIndex } from "../../analysis/metric-index.js";
import {
  positionOf,
  readsInQuery,
  readsInTemplates,
  type MetricRead,
} from "../../analysis/metric-reads.js";
import { METRIC_NAME } from "../../languages/promql/literals.js";
import type { Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import { problem, type BuiltInCheck, type Check, type Settings } from "../check.js";

export const ruleDependency: BuiltInCheck = {
  name: "rule/dependency",
  description: "Finds a rule that reads the output of a removed rule, or of another group.",
  reason:
    "A query on a metric that nothing records is empty, so its alert never fires. Groups run apart from each other, so another group's output is up to one interval old.",
  reports: {
    warning: [
      "With `--changed`, a rule that reads a recording rule or an alert which was removed or renamed, in its `expr` or in a `query` of a label or an annotation.",
      "A recording rule that reads another group's output, if `--changed`, `--enable`, `checks` or a pint configuration asks for this check.",
    ],
    info: ["Otherwise, a recording rule that reads another group's output."],
  },
  notes:
    'It is reported on the rule that reads. Alerts may read any group, and any rule may read a constant such as `vector(1)`. `check "rule/dependency" { ignoreGroupMismatch = ["job:.*"] }` in a pint configuration exempts metrics. In edition 1 it runs only with `--changed`, or when it is turned on.',
  example: {
    wrong: `
      groups:
        - name: kilns
          rules:
            - record: kiln:celsius:max
              expr: max by (kiln) (kiln_celsius)
        - name: sites
          rules:
            - record: site:celsius:max
              expr: max(kiln:celsius:max)`,
    right: `
      groups:
        - name: kilns
          rules:
            - record: kiln:celsius:max
              expr: max by (kiln) (kiln_celsius)
            - record: site:celsius:max
              expr: max(kiln:celsius:max)`,
  },
};

/** This check needs these parts of the linter's `ReviewedRule`. */
interface RuleToCheck {
  readonly rule: Rule;
  readonly isOn: (check: Check) => boolean;
  readonly place: (check: Check, problems: readonly Finding[]) => Finding[];
}

/** Returns the selectors of a rule whose query is valid PromQL, or is a template for a query. */
function selectorsOf(rule: Rule): MetricRead[] {
  const isChecked = rule.kind !== "query" && (rule.query ?? rule.expression?.withHoles);
  return isChecked ? readsInQuery(rule).filter(({ kind }) => kind === "selector") : [];
}

const metricOf = ({ matchers }: MetricRead): string | undefined =>
  requiredValue(matchers, METRIC_NAME);

/** Lists the metrics that a file's recording rules write and read, which link it to other files. */
export interface LinkingNames {
  readonly recorded: readonly string[];
  readonly read: readonly string[];
}

export function namesLinking(rules: readonly Rule[]): LinkingNames {
  const records = rules.filter(({ kind }) => kind === "record");
  const read = records.flatMap(selectorsOf).flatMap((selector) => metricOf(selector) ?? []);
  return { recorded: [...new Set(records.map(({ name }) => name))], read: [...new Set(read)] };
}

/** Returns the rules that a selector of `reader` depends on, and that may run on the same server. */
function sourcesOf(reader: Rule, read: MetricRead, index: MetricIndex, settings: Settings): Rule[] {
  const kind = ALERT_METRICS.includes(metricOf(read) ?? "") ? "alert" : "record";
  return index
    .dependenciesOf(read)
    .filter((rule) => rule.kind === kind && settings.shareServer(reader.path, rule.path) !== false);
}

const isConstant = (rule: Rule): boolean => !!rule.query && selectorsOf(rule).length === 0;

/** Reports each recording rule that reads a metric which another group records. */
export function findReadsOfOtherGroups(
  rules: readonly RuleToCheck[],
  index: MetricIndex,
  settings: Settings,
): Finding[] {
  return rules
    .filter(({ rule, isOn }) => rule.kind === "record" && rule.group && isOn(ruleDependency))
    .flatMap(({ rule, place }) => place(ruleDependency, readsOfOtherGroups(rule, index, settings)));
}

/** Reports the rule's reads of other groups' metrics, with at most one finding for each metric. */
function readsOfOtherGroups(rule: Rule, index: MetricIndex, settings: Settings): Finding[] {
  const found = new Map<string, Finding>();
  for (const selector of selectorsOf(rule)) {
    const metric = metricOf(selector);
    if (metric === undefined || found.has(metric) || settings.ignoresGroupOf(metric)) continue;
    const sources = sourcesOf(rule, selector, index, settings);
    // If the rule's own group records the metric, another group's copy is likely for another
    // server.
    if (sources.some(({ group }) => group === rule.group)) continue;
    const others = sources.filter(
      (each) => each.kind === "record" && each.group && !isConstant(each),
    );
    const other = others.find(({ path }) => path === rule.path) ?? others[0];
    if (!other?.group) continue;
    const message = `${quote(metric)} is recorded by the group ${quote(other.group.name)}, so this reads it up to one interval late; put both rules in one group`;
    const severity = settings.warnsOfOtherGroups ? "warning" : "info";
    found.set(metric, {
      ...problem(severity, positionOf(selector), message),
      quotes: [other.group.name],
    });
  }
  return [...found.values()];
}

export interface Removal {
  /** This index holds the rules of the base revision that have been removed or changed. */
  readonly before: MetricIndex;
  readonly now: MetricIndex;
}

/** Reports each rule that reads a removed rule, unless a current rule writes the same series. */
export function findReadsOfRemoved(
  rules: readonly RuleToCheck[],
  removal: Removal,
  settings: Settings,
): Finding[] {
  return rules
    .filter(({ isOn }) => isOn(ruleDependency))
    .flatMap(({ rule, place }) => place(ruleDependency, readsOfRemoved(rule, removal, settings)));
}

function readsOfRemoved(rule: Rule, { before, now }: Removal, settings: Settings): Finding[] {
  const found = new Map<string, Finding>();
  const inTemplates = readsInTemplates(rule).filter(({ kind }) => kind === "selector");
  for (const selector of [...selectorsOf(rule), ...inTemplates]) {
    const [gone] = sourcesOf(rule, selector, before, settings);
    if (!gone || found.has(gone.name)) continue;
    if (sourcesOf(rule, selector, now, settings).length > 0) continue;
    const kind = gone.kind === "alert" ? "alert" : "recording rule";
    const message = `this reads the ${kind} ${quote(gone.name)}, which was removed, renamed or relabelled in ${gone.path}; restore it, or change this query`;
    found.set(gone.name, problem("warning", positionOf(selector), message));
  }
  return [...found.values()];
}
