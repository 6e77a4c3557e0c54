import { once } from "../../../text/once.js";
import type { UnsafeUse } from "../engine.js";
import type { RuleData } from "../rule-data.js";
import { anyOf, either, fieldOf, holdsQuery, mappingOf, NO_QUERY, type Value } from "../value.js";
import type { Chart } from "./chart.js";
import { chartsIn, type ChartTree } from "./charts.js";
import { helmfileNamesOf, isHelmfileTemplate } from "./helmfile.js";
import { UnsafeUseFound, type HelmValue } from "./model.js";
import { Renderer } from "./renderer.js";
import { collectionOf, fromData, fromString, UNKNOWN } from "./values.js";

/** One way in which a rule file can take part in `helm install`. */
export interface Release {
  readonly tree: ChartTree;
  readonly rules: RuleData;
  readonly hasComments: boolean;
  /** The strings of the rule file that hold actions. */
  readonly templateStrings: readonly string[];
  /** Lists the strings with actions in the other values that the chart can get. */
  readonly otherTemplateStrings: () => readonly string[];
  /** The data that is passed as with `--values`. Only its key paths suggest that it is for this chart. */
  readonly givenValues: Value;
  /** The chart in whose folder the rule file is, and for which it can be the values. */
  readonly owner?: Chart | undefined;
}

const nestedUnder = (keys: readonly string[], value: Value): Value =>
  keys.reduceRight((inner, key) => mappingOf([[key, inner]]), value);

/** Returns the values of a chart by itself, which include the defaults of its subcharts. */
function defaultsOf({ chart, children }: ChartTree, release: Release): Value {
  const ofSubcharts = children.flatMap((child) => {
    const values = defaultsOf(child, release);
    return [nestedUnder([child.key], values), ...importsFrom(child, values)];
  });
  return anyOf([chart === release.owner ? release.rules.root : NO_QUERY, ...ofSubcharts]);
}

const importsFrom = ({ imports }: ChartTree["children"][number], values: Value): Value[] =>
  imports.map(({ child, parent }) => nestedUnder(parent, child.reduce(fieldOf, values)));

/** Lists the keys on the paths to the queries. */
function keysIn(root: Value): string[] {
  const reached = new Set([root]);
  const keys = new Set<string>();
  for (const { fields = [], items } of reached) {
    if (items) reached.add(items);
    for (const [key, value] of fields) {
      keys.add(key);
      reached.add(value);
    }
  }
  return [...keys];
}

/** Follows the rules through every template of a release, and returns the first unsafe use. */
export function findUnsafeUseIn(release: Release): UnsafeUse | undefined {
  const { tree, rules, givenValues } = release;
  const charts = [...new Set(chartsIn(tree))];
  const unclaimed = new Set<Value>();
  const manifests: { chart: Chart; context: HelmValue }[] = [];

  function contextOf({ chart, children }: ChartTree, values: Value): HelmValue {
    const global = nestedUnder(["global"], fieldOf(values, "global"));
    const subcharts = children.map((child) => {
      return [child.key, contextOf(child, either(fieldOf(values, child.key), global))] as const;
    });
    const isHelmfile = isHelmfileTemplate(chart.path);
    const context = collectionOf([
      ["Values", fromData(values)],
      ...(isHelmfile ? helmfileNamesOf(fromData(values)) : []),
      ["Files", { ...UNKNOWN, files: chart.dataFiles() }],
      ["Subcharts", collectionOf(subcharts, UNKNOWN)],
      [
        "Template",
        collectionOf([
          ["BasePath", fromString(`${chart.name()}/templates`)],
          ["Name", UNKNOWN],
        ]),
      ],
      ...["Chart", "Release", "Capabilities"].map((key) => [key, UNKNOWN] as const),
    ]);

    const { problem } = chart.content();
    if (problem !== undefined && holdsQuery(values))
      throw new UnsafeUseFound({ template: chart.path, line: 1 }, `gets the rules, and ${problem}`);
    const isDeclared = [...(values.fields?.keys() ?? [])].some((key) =>
      chart.declaredKeys().has(key),
    );
    if (values === givenValues && !isDeclared && !isHelmfile) unclaimed.add(values);
    manifests.push({ chart, context });
    return context;
  }

  try {
    contextOf(tree, either(givenValues, defaultsOf(tree, release)));
    const renderer = new Renderer({
      rules,
      hasComments: release.hasComments,
      templates: charts.flatMap((chart) => chart.templates()),
      templateStrings: once(() => [...release.templateStrings, ...release.otherTemplateStrings()]),
      keywords: [...keysIn(rules.root).map((key) => `.${key}`), ".Files"],
      isUnclaimed: (data) => unclaimed.has(data),
    });
    for (const { chart, context } of manifests)
      for (const { file, source } of chart.templates())
        if (!/(?:^|\/)(?:_[^/]*|NOTES\.txt)$/.test(file.name))
          renderer.checkManifest(source, context);
    return undefined;
  } catch (error) {
    if (error instanceof UnsafeUseFound) return error.use;
    throw error;
  }
}
