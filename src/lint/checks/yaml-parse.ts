import { parseDuration } from "../../languages/promql/literals.js";
import type { Entry, Rule, RuleSet } from "../../rules/model.js";
import { keysOutsideCrd, refusedByKubernetes } from "../../rules/validate/kubernetes.js";
import { missingGroupsKey } from "../../rules/validate/missing-groups.js";
import { fileErrors, groupErrors, ruleErrors } from "../../rules/validate/structure.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import { problem, type BuiltInCheck, type Settings } from "../check.js";

function isKeyOfRule({ key, value }: Entry): boolean {
  if (/^(?:labels|annotations)$/.test(key.value)) return value.value === "";
  return /^(?:for|keep_firing_for)$/.test(key.value) && parseDuration(value.value) !== undefined;
}

/** Reports a rule's key, such as `for`, that is indented too far and so became a label or an annotation. */
const misplacedKeys = ({ ownLabels, annotations }: Rule): Finding[] =>
  Object.entries({ labels: ownLabels, annotations }).flatMap(([parent, entries]) =>
    entries.filter(isKeyOfRule).map(({ key }) => {
      const message = `${quote(key.value)} is one of the ${parent} here, so the rule does not get it; indent it as far as "${parent}"`;
      return problem("warning", key, message, "misplaced-key");
    }),
  );

function ruleList({ isList, rules: [first] }: RuleSet, { mustBePlain }: Settings): Finding[] {
  if (!isList || !first?.fields || first.group || !mustBePlain(first.path)) return [];
  const message =
    'Prometheus refuses a list of rules; put them in "groups", or add the file to the policy\'s "relaxed"';
  return [problem("fatal", first.at, message, "rules-without-groups")];
}

function groupsWithoutKey(set: RuleSet, { isRelaxed }: Settings): Finding[] {
  const [first] = set.rules;
  return first && isRelaxed(first.path) ? [] : missingGroupsKey(set);
}

export const yamlParse = {
  name: "yaml/parse",
  description: "Finds a file whose YAML or keys are wrong.",
  reason: "Prometheus then loads none of its rules, and refuses to start or to reload.",
  reports: {
    fatal: [
      "Invalid YAML, or Prometheus 1.x syntax.",
      "A key that is unknown, missing, repeated or in conflict with another, or a value of the wrong type.",
      "A repeated group name, a bad name or a bad group duration.",
      "In a recording rule's `metadata`, a key other than `help`, `type` and `unit`, or an unknown metric type.",
      "A bare list of rules, in a file that a pint configuration leaves out of its `relaxed` list.",
      "What only Prometheus's YAML reader refuses: a tab at the start of a line, `\\/`, surrogate escapes and `%YAML 1.2`.",
      "In a manifest, a label, an annotation, a name or a duration that Kubernetes reads as a number or a boolean, such as `2` or `off`.",
    ],
    warning: [
      "Groups in a second document, which Prometheus skips.",
      "A file of groups without the key `groups`, unless a pint configuration lists it as `relaxed`.",
      "A key such as `null` or `~`, which Prometheus drops with its value.",
      "`annotations` or `for` indented under `labels`, and the like.",
      "In a `PrometheusRule`, another server's key that the operator's CRD lacks, such as `concurrency` or `source_tenants`.",
    ],
  },
  notes:
    "The extra keys of Thanos, Mimir and VictoriaMetrics are known. Any other key is an error in a rule file and in the `spec` of a `PrometheusRule` or `VMRule`. Elsewhere, as in Helm values, a chart may reshape the rule, so only a likely typo is.",
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        lables: { severity: page }`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        labels: { severity: page }`,
  },
  file: (set, settings) => [
    ...fileErrors(set, settings),
    ...ruleList(set, settings),
    ...groupsWithoutKey(set, settings),
    ...keysOutsideCrd(set, settings),
    ...refusedByKubernetes(set).map(({ at, message }) =>
      problem("fatal", at, message, "refused-by-kubernetes"),
    ),
  ],
  group: groupErrors,
  rule: (rule, settings) => [...ruleErrors(rule, settings), ...misplacedKeys(rule)],
} satisfies BuiltInCheck;
