import { basename, dirname, join, relative, sep } from "node:path";
import { escapeRegExp } from "../../../text/regexp.js";
import { isBelow } from "../../files/paths.js";
import type { RuleData } from "../rule-data.js";
import { topLevelKeysOf, type Chart } from "./chart.js";
import { chartsIn, type Charts, type ChartTree } from "./charts.js";
import { yamlOf } from "./values-files.js";

// Nothing in a values file says which chart it is for. This file rules out the charts for which a
// file is plainly not meant, so that an unsafe chart does not stop the formatting of other rules.

/** Prometheus, Thanos, Mimir or vmalert accept these keys in a rule group, beside `name` and `rules`. */
const GROUP_SETTINGS = new Set(
  "interval limit query_offset concurrency partial_response_strategy source_tenants".split(" "),
);

/** Returns the innermost chart in whose folder the file is. */
export const chartAround = (path: string, charts: readonly Chart[]): Chart | undefined =>
  charts
    .filter((chart) => isBelow(chart.path, path))
    .sort((a, b) => b.path.length - a.path.length)[0];

/** Returns true if a template or a subchart could select this top-level key of the values. */
export const mayRead = (tree: ChartTree, key: string): boolean =>
  tree.children.some((child) => child.key === key) ||
  chartsIn(tree).some((chart) => chart.mentions(key) || chart.readsAnyKey());

/** Returns true only if this top-level key certainly is one of the chart's values. */
const expects = (tree: ChartTree, key: string): boolean =>
  tree.children.some((child) => child.key === key) ||
  tree.chart.declaredKeys().has(key) ||
  tree.chart.hasInTemplates(new RegExp(`Values(?:\\.| ")${escapeRegExp(key)}(?![\\w-])`));

/**
 * Returns true if a file in a chart's folder is for that chart alone. Any other file there can be
 * the values of another chart, as when a service passes its `alerts.yaml` to a shared chart.
 */
export function belongsTo(tree: ChartTree, { path, root }: RuleData, searchRoot: string): boolean {
  const { chart } = tree;
  if (path === join(chart.path, "values.yaml")) return true;
  // A chart at the root has the whole repository in its folder, with the values of other charts.
  if (chart.path === searchRoot) return false;
  const name = relative(chart.path, path).split(sep)[0] ?? "";
  const isAmongFiles = chart.hasInTemplates(new RegExp(`"${escapeRegExp(name)}["/]`));
  return isAmongFiles || [...(root.fields?.keys() ?? [])].every((key) => expects(tree, key));
}

/** Returns a test for the charts to which this whole file can be passed with `--values`. */
export function recipientTestFor(rules: RuleData, charts: Charts): (tree: ChartTree) => boolean {
  const keys = topLevelKeysOf(yamlOf(rules.file));
  const isGroup = keys.includes("name") && keys.includes("rules");
  const groupSettings = isGroup ? keys.filter((key) => GROUP_SETTINGS.has(key)) : [];

  const named = charts.all().filter((chart) => isNamedIn(rules.path, chart));
  const isSettled =
    keys.length > 0 &&
    named.some((chart) => keys.every((key) => expects(charts.treeOf(chart), key)));
  // The values in `envs/shop/` can also be for `shop-alerts`, or for a parent of `shop`.
  const isNamed = (tree: ChartTree): boolean =>
    chartsIn(tree).some((chart) => named.some((each) => chart.name().includes(each.name())));

  return (tree) =>
    (!isSettled || isNamed(tree)) &&
    (groupSettings.length === 0 || ["name", ...groupSettings].some((key) => mayRead(tree, key)));
}

/** `envs/shop/a.yaml` and `values-shop.yaml` name the chart `shop`. A folder above both does not count. */
function isNamedIn(path: string, chart: Chart): boolean {
  const folders = relative(chart.path, dirname(path)).split(sep);
  const word = new RegExp(`(?:^|[-_.])${escapeRegExp(chart.name())}(?:[-_.]|$)`);
  return [...folders, basename(path)].some((part) => word.test(part));
}
