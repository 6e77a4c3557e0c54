import { basename } from "node:path";
import { YamlContainer } from "../../../containers/yaml/container.js";
import type { YamlFile } from "../../../languages/yaml/tree.js";
import type { RuleFile } from "../../../rules/model.js";
import { NO_QUERY, type Value } from "../value.js";
import type { Chart } from "./chart.js";

/** Argo CD, Flux, helmfile, Kustomize, k3s and Ansible write a chart's values under such a key. */
const VALUES_KEY = /values(?:Object|Inline|Content|[\w.-]*\.ya?ml)?$/i;
const CHART_REFERENCE = /^[ -]*(?:chart|path): +["']?([^\s"'#]+)/gm;

export const yamlOf = (file: RuleFile): YamlFile | undefined =>
  file.kind === "readable" && file.container instanceof YamlContainer
    ? file.container.yaml
    : undefined;

/** Returns true for a Kubernetes manifest, which is not a values file as a whole. */
export const isManifest = (text: string): boolean =>
  /^apiVersion:/m.test(text) && /^kind:/m.test(text) && /^metadata:/m.test(text);

/** Finds the values that are written inside other data, as in a `HelmRelease` or an `Application`. */
export function nestedValuesIn(root: Value): Value[] {
  const found = new Set<Value>();
  const reached = new Set([root]);
  for (const { fields = [], items, parsed } of reached) {
    for (const inner of [items, parsed]) if (inner) reached.add(inner);
    for (const [key, value] of fields) {
      reached.add(value);
      // helmfile has a list of values, and Argo CD's `values` is a string.
      if (VALUES_KEY.test(key))
        for (const each of [value, value.items, value.parsed]) if (each?.fields) found.add(each);
    }
  }
  return [...found];
}

/**
 * Returns the charts that a file names, as `chart: ./charts/shop` names `shop`. If it names none, or
 * one that is not among `charts`, its values can be for any of them.
 */
export function chartsNamedIn(text: string, charts: readonly Chart[]): readonly Chart[] {
  const matches = [...text.matchAll(CHART_REFERENCE)].map(([, reference = ""]) => {
    const name = basename(reference);
    return charts.filter((chart) => name === chart.name() || name === basename(chart.path));
  });
  const areAllKnown = matches.length > 0 && matches.every((found) => found.length > 0);
  return areAllKnown ? matches.flat() : charts;
}

/** Numbers values so that two get the same number exactly when they have the same key paths. */
export class ShapeIds {
  private readonly byValue = new WeakMap<Value, number>([[NO_QUERY, 0]]);
  private readonly byShape = new Map<string, number>();

  idOf(value: Value = NO_QUERY): number {
    const known = this.byValue.get(value);
    if (known !== undefined) return known;
    const fields = [...(value.fields ?? [])].map(([key, field]) => [key, this.idOf(field)]);
    const shape = JSON.stringify([
      value.isQuery,
      fields,
      this.idOf(value.items),
      this.idOf(value.parsed),
    ]);
    const id = this.byShape.get(shape) ?? this.byShape.size + 1;
    this.byShape.set(shape, id);
    this.byValue.set(value, id);
    return id;
  }
}
