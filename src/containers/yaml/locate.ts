import {
  pairOf,
  resolve,
  textOf,
  valueOf,
  visitYaml,
  type Place,
  type YamlFile,
  type YamlList,
  type YamlMap,
  type YamlNode,
} from "../../languages/yaml/tree.js";
import { isTypoOf } from "../../text/words.js";
import type { Root } from "../container.js";
import { hasPlaceholder } from "../placeholders.js";
import { itemsOf, mapsAmong, YamlFields } from "./fields.js";
import { GROUP_KEYS, RULE_KEYS } from "./schema.js";

// This file finds groups and rules anywhere in a YAML tree, including rules that lack their `expr`.
// It also notes whether a server loads each as written, or a chart may reshape it first.

export interface RuleMap {
  /** The node as it is written, which is either the mapping or an alias of the mapping. */
  readonly node: YamlNode;
  readonly map: YamlMap;
  readonly isStrict: boolean;
  readonly isVictoriaMetrics: boolean;
  /** This field is true when the document mainly holds other settings, as Helm values do. */
  readonly isAmongSettings: boolean;
}

export interface Outline {
  readonly roots: readonly Root[];
  readonly groups: readonly RuleMap[];
  /** The rules that are not in any group. */
  readonly looseRules: readonly RuleMap[];
  /** The places of all rules and unit tests that have an `expr`. */
  readonly queryOwners: readonly Place[];
  readonly scalars: readonly Place[];
}

const INNER_KEYS = new Set(Object.keys({ ...GROUP_KEYS.prometheus, ...RULE_KEYS.prometheus }));
const VMALERT_KEYS = Object.keys(GROUP_KEYS.victoriaMetrics);

export const hasAny = (map: YamlMap, keys: readonly string[]): boolean =>
  keys.some((key) => pairOf(map, key));

export const isVmalertGroup = (map: YamlMap): boolean => hasAny(map, VMALERT_KEYS);

export const isNamedRule = (map: YamlMap): boolean =>
  hasAny(map, ["expr"]) && hasAny(map, ["alert", "record"]);

/** `record` counts only as a scalar, because Grafana-managed rules have a `record` that is a mapping. */
const isRuleLike = (map: YamlMap): boolean =>
  hasAny(map, ["alert", "expr"]) || valueOf(map, "record")?.kind === "scalar";

/** An `expr` key alone does not prove a Prometheus rule, because many programs have `rules` with `expr`. */
const isClearlyRule = (map: YamlMap): boolean =>
  hasAny(map, ["alert"]) ||
  valueOf(map, "record")?.kind === "scalar" ||
  (hasAny(map, ["expr"]) && hasAny(map, ["for", "keep_firing_for", "labels", "annotations"]));

const hasOnlyExpr = (map: YamlMap): boolean => map.pairs.length === 1 && hasAny(map, ["expr"]);

function holdsRules(items: readonly YamlNode[]): boolean {
  const maps = mapsAmong(items.slice(0, 100)).map(({ map }) => map);
  return maps.some(isClearlyRule) || (maps.length > 0 && maps.every(hasOnlyExpr));
}

const isGroupLike = (map: YamlMap): boolean => holdsRules(itemsOf(map, "rules"));

/** Returns true for a list that has a group of rules among its items. */
export function holdsGroups(node: YamlNode | undefined): boolean {
  const list = node && resolve(node);
  return list?.kind === "list" && mapsAmong(list.items).some(({ map }) => isGroupLike(map));
}

/** Matches a key that no chart or playbook would choose: an empty one, or one with stray punctuation. */
const DAMAGED_KEY = /^$|[\\!?#<>=~|&*"'`,;[\]{}]/;

/** Returns true for a key that is itself a group or a list of groups, as after a stray `?`. */
function isMadeOfGroups(key: YamlNode): boolean {
  if (key.kind !== "map") return holdsGroups(key);
  return isGroupLike(key) || holdsGroups(valueOf(key, "groups"));
}

/** Returns true when a slip has left the groups or their rules in a key, or under a damaged key. */
function hasDamagedKey(document: YamlMap): boolean {
  if (document.pairs.some(({ key }) => isMadeOfGroups(key))) return true;
  const [pair, another] = document.pairs.filter(({ key }) => textOf(key) !== "groups");
  if (!pair || another) return false;
  const name = textOf(pair.key);
  if (name === undefined) return holdsGroups(pair.value);
  const isDamaged = DAMAGED_KEY.test(name) && !hasPlaceholder(name);
  if (isDamaged && holdsGroups(pair.value)) return true;
  // A group's `rules` ends up here when a slip replaces its indentation, as in `< rules:`.
  const mayBeRulesKey = isDamaged || isTypoOf(name, "rules");
  const hasNamedGroup = mapsAmong(itemsOf(document, "groups")).some(
    ({ map }) => pairOf(map, "name") && !isForeignGroup(map),
  );
  return mayBeRulesKey && name !== "rules" && hasNamedGroup && holdsRules(itemsOf(document, name));
}

/** Returns true for an item of another program's `groups`, which has lists but no list of rules. */
function isForeignGroup(group: YamlMap): boolean {
  const lists = group.pairs.flatMap(({ key, value }) => {
    const list = resolve(value);
    return list.kind === "list" ? { name: textOf(key) ?? "", items: mapsAmong(list.items) } : [];
  });
  const mayBeRules = ({ name, items }: (typeof lists)[number]): boolean =>
    isTypoOf(name, "rules") || items.some(({ map }) => isRuleLike(map));
  return lists.length > 0 && !pairOf(group, "rules") && !lists.some(mayBeRules);
}

const isQueryList = (key: string | undefined, { items }: YamlList): boolean =>
  key === "promql_expr_test" || (key === "rules" && holdsRules(items));

function isRuleFile(document: YamlMap): boolean {
  if (pairOf(document, "apiVersion")) return false;
  if (hasDamagedKey(document)) return true;
  // Keys of groups and rules are allowed here, because a line can lose its indentation by mistake.
  const names = document.pairs.map(({ key }) => textOf(key) ?? "");
  const hasOnlyOurKeys = names.every((name) => name === "groups" || INNER_KEYS.has(name));
  if (hasOnlyOurKeys && names.includes("groups")) {
    const groups = mapsAmong(itemsOf(document, "groups"));
    return groups.length === 0 || !groups.every(({ map }) => isForeignGroup(map));
  }
  return document.pairs.some(({ key, value }) => {
    const list = resolve(value);
    const items = mapsAmong(list.kind === "list" ? list.items : [list]);
    const meansGroups = isTypoOf(textOf(key) ?? "", "groups") || (hasOnlyOurKeys && !names[1]);
    return meansGroups && items.some((item) => isGroupLike(item.map));
  });
}

/** Recognises a helm-unittest suite, in which anything that looks like a rule is only expected output. */
const isChartTest = (document: YamlNode): boolean =>
  document.kind === "map" &&
  hasAny(document, ["tests"]) &&
  (hasAny(document, ["suite"]) ||
    mapsAmong(itemsOf(document, "tests")).some(({ map }) => hasAny(map, ["asserts"])));

/** Returns the `kind` of a manifest when this place is that manifest's `spec`. */
const manifestKindOf = ({ pair, parent }: Place): string | undefined =>
  textOf(pair?.key) === "spec" && parent?.node.kind === "map"
    ? textOf(valueOf(parent.node, "kind"))
    : undefined;

export function locateRules(yaml: YamlFile): Outline {
  const roots: Root[] = [];
  const groups = new Map<YamlNode, RuleMap>();
  const rules = new Map<YamlNode, RuleMap>();
  const queryLists = new Set<YamlList>();
  const withExpr: Place[] = [];
  const scalars: Place[] = [];
  const anchored = new Set(yaml.aliases.map(({ target }) => target));
  let isAmongSettings = false;

  const addGroup = (node: YamlNode, map: YamlMap, isStrict: boolean, isVMRule = false): void => {
    if (groups.has(node)) return;
    const isVictoriaMetrics = isVMRule || isVmalertGroup(map);
    groups.set(node, { node, map, isStrict, isVictoriaMetrics, isAmongSettings });
  };

  const addRule = (node: YamlNode, map: YamlMap): void => {
    rules.set(node, { node, map, isStrict: false, isVictoriaMetrics: false, isAmongSettings });
  };

  const visitList = (list: YamlList): void => {
    const items = mapsAmong(list.items);
    if (!items.some(({ map }) => isNamedRule(map))) return;
    for (const { node, map } of items) if (isRuleLike(map)) addRule(node, map);
  };

  const visitMap = (map: YamlMap, place: Place): void => {
    const isDocument = !place.parent;
    const kind = manifestKindOf(place);
    if (isDocument ? isRuleFile(map) : kind === "PrometheusRule" || kind === "VMRule") {
      roots.push({ fields: new YamlFields(map), isDocument });
      for (const group of mapsAmong(itemsOf(map, "groups")))
        addGroup(group.node, group.map, true, kind === "VMRule");
    }
    if (pairOf(map, "name") && isGroupLike(map)) addGroup(map, map, false);
    if (pairOf(map, "expr")) withExpr.push(place);
    // An anchored mapping outside a list is only a base for other rules, and is checked through them.
    if (isNamedRule(map) && !anchored.has(map)) addRule(map, map);
  };

  visitYaml(yaml, (place) => {
    const { node, pair, parent } = place;
    if (!parent && isChartTest(node)) return false;
    if (!parent)
      isAmongSettings = node.kind === "map" && !hasAny(node, ["groups", "expr", "apiVersion"]);
    const value = resolve(node);
    if (value.kind === "list" && isQueryList(textOf(pair?.key), value)) queryLists.add(value);
    if (node.kind === "list") visitList(node);
    if (node.kind === "map") visitMap(node, place);
    if (node.kind === "scalar") scalars.push(place);
    return true;
  });

  // These sets are built last, because an alias later in the file can put a mapping into a list.
  const listed = new Set([...queryLists].flatMap(({ items }) => items.map(resolve)));
  const groupLists = new Set([...groups.values()].map(({ map }) => itemsOf(map, "rules")));
  const grouped = new Set([...groupLists].flat().flatMap((item) => [item, resolve(item)]));
  return {
    roots,
    groups: [...groups.values()],
    looseRules: [...rules.values()].filter(({ node }) => !grouped.has(node)),
    queryOwners: withExpr.filter(
      ({ node }) =>
        node.kind === "map" && (listed.has(node) || grouped.has(node) || isNamedRule(node)),
    ),
    scalars,
  };
}
