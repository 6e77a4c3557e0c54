import type { Root } from "../../containers/container.js";
import { hasPlaceholder } from "../../containers/placeholders.js";
import { YamlContainer } from "../../containers/yaml/container.js";
import { firstKeyOf, itemsOf, scalarOf, YamlFields } from "../../containers/yaml/fields.js";
import {
  FILE_KEYS,
  GROUP_KEYS,
  METADATA_KEYS,
  METRIC_TYPES,
  RULE_KEYS,
} from "../../containers/yaml/schema.js";
import { isClassicLabelName, METRIC_NAME } from "../../languages/promql/literals.js";
import {
  isNull,
  pairOf,
  resolve,
  textOf,
  valueOf,
  type YamlMap,
  type YamlNode,
} from "../../languages/yaml/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { quote } from "../../text/words.js";
import type { Entry, Group, Rule, RuleSet } from "../model.js";
import { refusedByGo } from "./go-yaml.js";
import { checkKeys, fatal, type LoadSettings } from "./keys.js";
import { nullKeysInManifests } from "./kubernetes.js";

// These functions report the errors in a YAML rule file's structure for which Prometheus refuses it.

export function fileErrors(set: RuleSet, settings: LoadSettings): Finding[] {
  const { container, roots } = set;
  if (!(container instanceof YamlContainer)) return [];
  // Prometheus's YAML parser never sees a manifest, because Kubernetes writes the rule file anew.
  const isRuleFile = roots.some(({ isDocument }) => isDocument);
  const readsAll =
    set.groups.some((group) => isForVmalert(group, settings)) ||
    container.yaml.documents.some((root) => root.kind === "map" && pairOf(root, "namespace"));
  const spelling = isRuleFile ? refusedByGo(container.yaml, readsAll ? "all" : "first") : [];
  return [
    ...spelling.map(({ at, message }) => fatal(at, message)),
    ...nullKeysInManifests(set),
    ...roots.flatMap((root) => checkRoot(root, container.yaml.documents[0], set, settings)),
  ];
}

/** vmalert reads every document of a file, and lets a recording rule have the keys of an alert. */
const isForVmalert = (item: Group | Rule, settings: LoadSettings): boolean =>
  item.isVictoriaMetrics && !settings.prometheusKeysOnly;

function checkRoot(
  { fields, isDocument }: Root,
  firstDocument: YamlNode | undefined,
  set: RuleSet,
  settings: LoadSettings,
): Finding[] {
  if (!(fields instanceof YamlFields)) return [];
  const { map } = fields;
  const groups = itemsOf(map, "groups");
  const problems = [...checkKeys(map, FILE_KEYS, true, settings), ...checkItems(groups, "group")];
  const names = new Set<string>();
  for (const node of groups) {
    const group = resolve(node);
    const name = group.kind === "map" ? scalarOf(group, "name") : undefined;
    if (!name?.value) continue;
    if (names.has(name.value)) {
      const message = `the group name ${quote(name.value)} is taken; rename or join the groups`;
      problems.push(fatal(node.kind === "alias" ? node : name, message));
    }
    names.add(name.value);
  }
  const isLater = isDocument && map !== firstDocument && !pairOf(map, "namespace");
  if (isLater && !set.groups.some((group) => isForVmalert(group, settings))) {
    const message = "Prometheus reads only the first document of a file; move these groups there";
    problems.push({ severity: "warning", at: firstKeyOf(map), message });
  }
  return problems;
}

const checkItems = (items: readonly YamlNode[], what: string): Finding[] =>
  items
    .filter((item) => resolve(item).kind !== "map" && !isNull(resolve(item)))
    .map((item) => fatal(item, `a ${what} must be a mapping of keys to values`));

/** Returns true for a missing or empty value. A list or mapping is reported as a wrong type instead. */
const lacks = (map: YamlMap, key: string): boolean =>
  (valueOf(map, key)?.kind ?? "scalar") === "scalar" && !scalarOf(map, key)?.value;

export function groupErrors(group: Group, settings: LoadSettings): Finding[] {
  const { fields, at, labels, isStrict, interval, strategy } = group;
  if (!(fields instanceof YamlFields)) return [];
  const { map } = fields;
  // `checkKeys` knows only Prometheus's durations, but `interval` was parsed in the group's own dialect.
  const validAt = interval?.seconds === undefined ? undefined : interval.at.start;
  const problems = [
    ...checkKeys(map, GROUP_KEYS, isStrict, settings).filter((found) => found.at.start !== validAt),
    ...checkNames(labels, "label", settings),
  ];
  if (!isStrict) return problems;
  if (lacks(map, "name")) problems.push(fatal(at, 'this group has no name; add "name"'));
  if (strategy && !/^(?:warn|abort|)$/i.test(strategy.value) && !hasPlaceholder(strategy.value))
    problems.push(fatal(strategy, 'Thanos knows the strategies "warn" and "abort" only'));
  return [...problems, ...checkItems(itemsOf(map, "rules"), "rule")];
}

export function ruleErrors(rule: Rule, settings: LoadSettings): Finding[] {
  const { fields, at, isStrict } = rule;
  if (!(fields instanceof YamlFields) || (rule.kind === "query" && !isStrict)) return [];
  const { map } = fields;
  const keyOf = (key: string): Span => pairOf(map, key)?.key ?? at;
  const problems = [
    ...checkKeys(map, RULE_KEYS, isStrict, settings),
    ...checkNames(rule.ownLabels, "label", settings),
    ...checkNames(rule.annotations, "annotation", settings),
  ];
  if (lacks(map, "alert") && lacks(map, "record"))
    problems.push(fatal(at, 'this rule has no name; add "alert" or "record"'));
  if (rule.kind === "alert" && scalarOf(map, "record")?.value)
    problems.push(fatal(keyOf("record"), 'a rule has "alert" or "record", not both; remove one'));
  // Helm values can override a chart's rule with `enabled`, and then need no `expr`.
  if (lacks(map, "expr") && (isStrict || !pairOf(map, "enabled")))
    problems.push(fatal(keyOf("expr"), 'this rule has no query; write it under "expr"'));
  if (rule.kind === "alert" && isStrict && pairOf(map, "metadata"))
    problems.push(fatal(keyOf("metadata"), 'only a recording rule has "metadata"; remove it'));
  if (rule.kind !== "record") return problems;
  if (isStrict) problems.push(...metadataErrors(map, settings));

  const alertKeys = {
    annotations: rule.annotations.length,
    for: rule.for?.seconds,
    keep_firing_for: rule.keepFiringFor?.seconds,
  };
  for (const [key, isSet] of isForVmalert(rule, settings) ? [] : Object.entries(alertKeys))
    if (isSet) problems.push(fatal(keyOf(key), `only an alert has ${quote(key)}; remove it`));
  const name = textOf(valueOf(map, "record")) ?? "";
  if (/[{}]/.test(name) && (isStrict || !hasPlaceholder(name)))
    problems.push(fatal(at, 'a metric name has no braces; put labels under "labels"'));
  else if (settings.classicNames && !/^[a-zA-Z_:][\w:]*$/.test(name))
    problems.push(
      fatal(at, 'a legacy metric name has only letters, digits, "_" and ":"; rename it'),
    );
  return problems;
}

function metadataErrors(rule: YamlMap, settings: LoadSettings): Finding[] {
  const metadata = valueOf(rule, "metadata");
  if (!metadata || isNull(metadata) || hasPlaceholder(textOf(metadata) ?? "")) return [];
  if (metadata.kind !== "map")
    return [fatal(metadata, '"metadata" takes the keys "help", "type" and "unit"')];
  const problems = checkKeys(metadata, METADATA_KEYS, true, settings);
  const type = scalarOf(metadata, "type");
  if (!type?.value || METRIC_TYPES.includes(type.value) || hasPlaceholder(type.value))
    return problems;
  const message = `unknown metric type ${quote(type.value)}; use one of ${METRIC_TYPES.join(", ")}`;
  return [...problems, fatal(type, message)];
}

const checkNames = (entries: readonly Entry[], what: string, settings: LoadSettings): Finding[] =>
  entries.flatMap(({ key }) => {
    if (key.value === "") return fatal(key, `this ${what} has no name; add one`);
    if (what === "label" && key.value === METRIC_NAME)
      return fatal(key, `a rule cannot set ${METRIC_NAME}; remove it`);
    if (!settings.classicNames || isClassicLabelName(key.value)) return [];
    return fatal(key, `a legacy ${what} name has only letters, digits and "_"; rename it`);
  });
