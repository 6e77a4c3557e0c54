import type { LabelSet } from "../../analysis/labels/label-set.js";
import { labelsOfAll, outputsOf, type Output } from "../../analysis/labels/outputs.js";
import { matcherValue, metricNameOf, nameValue } from "../../languages/promql/literals.js";
import { hasKeyword } from "../../languages/promql/operations.js";
import { excludeEachOther } from "../../languages/promql/regexp.js";
import type { Aggregation, Call, Clause, Selector } from "../../languages/promql/tree.js";
import { quote } from "../../text/words.js";
import type { ImpossiblePart } from "./impossible-part.js";

// These checks find labels that a part of a query needs, and that its input cannot have.

export const removedLabels = (
  clause: Clause | undefined,
  labels: LabelSet,
  where: string,
): ImpossiblePart[] =>
  (clause?.labels?.items ?? []).flatMap((label): ImpossiblePart[] => {
    const remover = labels.removerOf(nameValue(label));
    // The matcher `a=""` selects series without the label on purpose, so `on (a)` is no mistake.
    if (!remover || (hasKeyword(clause, "on") && remover.text.endsWith('=""'))) return [];
    const message = `${where} has no label ${quote(nameValue(label))} after ${remover.text}; keep it there, or remove it here`;
    return [{ at: label, message, kind: "contradiction" }];
  });

export function checkSelector(selector: Selector): ImpossiblePart[] {
  const items = selector.matchers?.items ?? [];
  const equalities = items.map(matcherValue).filter(({ operator }) => operator === "=");
  const fixed = new Map(equalities.map((matcher) => [matcher.label, matcher]));
  const conflict = items.find((node) => {
    const matcher = matcherValue(node);
    return excludeEachOther(fixed.get(matcher.label) ?? matcher, matcher);
  });
  const message = "no value satisfies both matchers on this label; remove one";
  return conflict ? [{ at: conflict, message, kind: "contradiction", empties: selector }] : [];
}

export function checkAggregation({ grouping, args }: Aggregation): ImpossiblePart[] {
  const input = args.items.at(-1);
  if (!input || !hasKeyword(grouping, "by")) return [];
  return removedLabels(grouping, labelsOfAll(outputsOf(input)), "the input");
}

/** Returns true if a `_bucket` name or an `le` matcher shows that this is no native histogram. */
function isClassicHistogram({ selector }: Output): boolean {
  if (!selector) return false;
  const hasBounds = labelsOfAll(outputsOf(selector)).certain.includes("le");
  return hasBounds || /_buckets?(?::|$)/.test(metricNameOf(selector) ?? "");
}

const isSumOrCount = (output: Output): boolean =>
  !!output.selector &&
  !output.labels.certain.includes("le") &&
  /_(?:seconds|milliseconds|bytes)_(?:sum|count)$/.test(metricNameOf(output.selector) ?? "");

export function checkBuckets(call: Call): ImpossiblePart[] {
  if (!/^histogram_(?:quantiles?|fraction)$/.test(call.name.text)) return [];
  const input = call.args.items.flatMap(outputsOf);
  // VictoriaMetrics's histogram buckets have the label `vmrange` in place of `le`.
  if (input.some(({ labels }) => labels.listed?.includes("vmrange"))) return [];
  const total = input.find(isSumOrCount)?.selector;
  if (total) {
    const message = `${call.name.text}() needs buckets, which a histogram's sum and count do not have; select its "_bucket" series`;
    return [{ at: total, message, kind: "missing-le" }];
  }
  const remover = labelsOfAll(input).removerOf("le");
  if (!remover || !input.every(isClassicHistogram)) return [];
  const message = `${call.name.text}() returns nothing, since the buckets have no label "le" after ${remover.text}; keep it there, as in "sum by (le)"`;
  return [{ at: remover, message, kind: "missing-le", empties: call }];
}
