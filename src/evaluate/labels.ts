import { isClassicLabelName, METRIC_NAME, quoteString } from "../languages/promql/literals.js";
import { perNode } from "../languages/promql/per-node.js";
import type { LabelPair } from "../languages/series/tree.js";
import { countLongText } from "./text-limits.js";

/** Compares strings by code point, as Go does. JavaScript's own order differs beyond U+FFFF. */
export function compareText(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** This class holds a series's labels, sorted by name. Labels with empty values are dropped. */
export class Labels {
  static readonly NONE = new Labels([]);

  /** Equal label sets have the same key, so that the key can index a `Map`. */
  readonly key: string;

  private constructor(
    readonly pairs: readonly LabelPair[],
    /** This flag marks a metric name that is to be removed once the whole query is evaluated. */
    readonly dropsName = false,
  ) {
    this.key = JSON.stringify(pairs);
    countLongText(this.key);
  }

  /** Makes a label set. If two pairs have the same name, the later pair wins. */
  static of(pairs: Iterable<LabelPair>): Labels {
    const filled = [...new Map(pairs)].filter(([, value]) => value !== "");
    return new Labels(filled.sort(([a], [b]) => compareText(a, b)));
  }

  get(name: string): string {
    return this.pairs.find((pair) => pair[0] === name)?.[1] ?? "";
  }

  with(changes: Iterable<LabelPair>): Labels {
    return Labels.of([...this.pairs, ...changes]).droppingName(this.dropsName);
  }

  droppingName(dropsName: boolean): Labels {
    return dropsName === this.dropsName ? this : new Labels(this.pairs, dropsName);
  }

  only(names: readonly string[]): Labels {
    const kept = this.pairs.filter(([name]) => names.includes(name));
    return new Labels(kept, this.dropsName);
  }

  without(names: readonly string[]): Labels {
    const kept = this.pairs.filter(([name]) => !names.includes(name));
    return kept.length === this.pairs.length ? this : new Labels(kept, this.dropsName);
  }

  compare(other: Labels): number {
    const [own, others] = [this.pairs.flat(), other.pairs.flat()];
    const at = own.findIndex((text, index) => text !== others[index]);
    return at < 0 ? own.length - others.length : compareText(own[at] ?? "", others[at] ?? "");
  }

  toString(): string {
    return formatLabels(this.pairs);
  }
}

/** Formats labels as a selector, such as `up{job="ferry"}`. */
export function formatLabels(pairs: readonly LabelPair[]): string {
  const metric = pairs.find(
    ([name, value]) => name === METRIC_NAME && /^[a-z_:][\w:]*$/i.test(value),
  );
  const formatPair = ([name, value]: LabelPair): string =>
    `${isClassicLabelName(name) ? name : quoteString(name)}=${quoteString(value)}`;
  const inBraces = pairs.filter((pair) => pair !== metric).map(formatPair);
  if (metric && inBraces.length === 0) return metric[1];
  return `${metric?.[1] ?? ""}{${inBraces.join(", ")}}`;
}

/** Memoizes a function of labels, because a rule sees the same series at every evaluation. */
export const perSeries = <T>(derive: (labels: Labels) => T): ((labels: Labels) => T) =>
  perNode(derive);

export type Relabel = (labels: Labels) => Labels;

export const unchanged: Relabel = (labels) => labels;

export function findRepeated(series: readonly { readonly labels: Labels }[]): Labels | undefined {
  if (series.length < 2) return undefined;
  const seen = new Set<string>();
  for (const { labels } of series) {
    if (seen.has(labels.key)) return labels;
    seen.add(labels.key);
  }
  return undefined;
}

/** Groups items by the labels that `groupOf` returns. Groups are ordered by their first item. */
export function groupByLabels<Member extends { readonly labels: Labels }>(
  all: readonly Member[],
  groupOf: Relabel,
): { labels: Labels; members: Member[] }[] {
  const groups = new Map<string, { labels: Labels; members: Member[] }>();
  for (const member of all) {
    const labels = groupOf(member.labels);
    const group = groups.get(labels.key);
    if (group) group.members.push(member);
    else groups.set(labels.key, { labels, members: [member] });
  }
  return [...groups.values()];
}
