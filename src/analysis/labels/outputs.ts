import { isAbsent } from "../../languages/promql/absent.js";
import {
  matcherValue,
  matcherValues,
  METRIC_NAME,
  signedValue,
  stringValue,
} from "../../languages/promql/literals.js";
import { foldChain, hasKeyword, labelsOf } from "../../languages/promql/operations.js";
import { perNode } from "../../languages/promql/per-node.js";
import { isComparison } from "../../languages/promql/precedence.js";
import { selects } from "../../languages/promql/regexp.js";
import {
  functionNameOf,
  keywordOf,
  notInPromQL,
  withoutModifiers,
  withoutParens,
  type Aggregation,
  type Call,
  type Clause,
  type Expr,
  type Link,
  type Selector,
} from "../../languages/promql/tree.js";
import { FUNCTIONS, SAMPLING } from "../../languages/promql/types/functions.js";
import { LabelSet, type Remover } from "./label-set.js";

// This file works out which labels a valid query's series have. When unsure, it says "possible".

/** An output is one source of the series in a result. `a or b` has two outputs, and a scalar has none. */
export interface Output {
  readonly labels: LabelSet;
  /** The origin is the outermost selector, function or aggregation that the series pass through. */
  readonly origin: Selector | Call | Aggregation;
  /** This selector reads the series. It is undefined if a function such as `vector()` makes them. */
  readonly selector?: Selector | undefined;
  /** This is true when a comparison, `unless` or `absent()` decides whether the series are returned. */
  readonly isFiltered: boolean;
  /** This is true when a series is returned whatever the data, as by `vector(1)` and `hour()`. */
  readonly isAlwaysThere: boolean;
  /** This is the series' value if the query states it, such as 1 for `vector(1)`. */
  readonly constant?: number | undefined;
  /** This is the last comparison with `bool` that is applied after `origin`, if there is one. */
  readonly bool?: Link | undefined;
  /** This is a comparison with `bool` after which nothing filters the series, as in `count(a > 1) > bool 2`. */
  readonly finalBool?: Link | undefined;
  /** This is the last arithmetic with another aggregation, as in `sum(a) / sum(b)`, if any. */
  readonly ratio?: { readonly link: Link; readonly other: Aggregation } | undefined;
}

/** An `or` with more outputs than this has them merged into one, which keeps the time linear. */
const MAX_OUTPUTS = 32;

export const labelsOfAll = (outputs: readonly Output[]): LabelSet =>
  outputs.length === 1 && outputs[0]
    ? outputs[0].labels
    : LabelSet.union(outputs.map((o) => o.labels));

export const outputsOf = perNode(analyse);

function analyse(node: Expr): readonly Output[] {
  switch (node.kind) {
    case "number":
    case "string":
      return [];
    case "selector": {
      const labels = selectorLabels(node);
      return [{ labels, origin: node, selector: node, isFiltered: false, isAlwaysThere: false }];
    }
    case "chain":
      return foldChain(node, outputsOf, (left, link, right) =>
        operate(left.value, link, right.value),
      );
    case "aggregation":
      return passedThrough(node, (labels) =>
        groupedLabels(labels, node).with(stringArgument(node, 0), () => "possible"),
      );
    case "call":
      return call(node);
    case "unary":
      return outputsOf(node.expr).map((output) => ({ ...output, constant: undefined }));
    case "dialect":
      return notInPromQL(node);
    case "paren":
    case "range":
    case "modifier":
      return outputsOf(node.expr);
  }
}

function selectorLabels(selector: Selector): LabelSet {
  const presences = new Map<string, "certain" | Remover>();
  for (const node of selector.matchers?.items ?? []) {
    const matcher = matcherValue(node);
    if (matcher.label === METRIC_NAME) continue;
    const remover = { start: node.start, end: node.end, text: `${node.name.text}=""` };
    if (!selects(matcher, "")) presences.set(matcher.label, "certain");
    else if (matcher.operator === "=") presences.set(matcher.label, remover);
  }
  const names = [...presences.keys()];
  const labels = LabelSet.ANY.with(names, (name) => presences.get(name) ?? "possible");
  return labels.matching(matcherValues(selector).filter(({ label }) => label !== METRIC_NAME));
}

/** Returns the argument at this index in a list, or an empty list if it is not a string literal. */
export function stringArgument(node: Call | Aggregation, index: number): string[] {
  const argument = node.args.items[index] && withoutParens(node.args.items[index]);
  return argument?.kind === "string" ? [stringValue(argument.token.text)] : [];
}

function passedThrough(node: Call | Aggregation, change: (labels: LabelSet) => LabelSet): Output[] {
  const input = node.args.items.map(outputsOf).find((outputs) => outputs.length > 0) ?? [];
  return input.map(({ labels, selector, isFiltered, isAlwaysThere, finalBool }) => {
    return { labels: change(labels), origin: node, selector, isFiltered, isAlwaysThere, finalBool };
  });
}

/** Returns the labels in an aggregation's `by` clause. Any other expression has none. */
export const byLabelsOf = (node: Expr): string[] =>
  node.kind === "aggregation" && hasKeyword(node.grouping, "by") ? labelsOf(node.grouping) : [];

/** Returns the labels that remain after the aggregation's `by` or `without` clause. */
export function groupedLabels(labels: LabelSet, node: Aggregation): LabelSet {
  const name = functionNameOf(node);
  if (SAMPLING.has(name)) return labels;
  const remover = { ...node.name, text: `${name}()` };
  return hasKeyword(node.grouping, "without")
    ? labels.with(labelsOf(node.grouping), () => remover)
    : labels.only(labelsOf(node.grouping), remover);
}

/** Returns the labels that remain after `on` or `ignoring`. `name` replaces the clause in messages. */
export function matchedLabels(labels: LabelSet, matching: Clause, name?: string): LabelSet {
  const remover = { ...matching.keyword, text: name ?? `${keywordOf(matching.keyword)} (…)` };
  return hasKeyword(matching, "on")
    ? labels.only(labelsOf(matching), remover)
    : labels.with(labelsOf(matching), () => remover);
}

function call(node: Call): Output[] {
  const name = functionNameOf(node);
  const remover = { ...node.name, text: `${name}()` };
  const [first] = node.args.items;
  const made = { labels: LabelSet.ANY.only([], remover), origin: node };
  if (FUNCTIONS.get(name)?.returns !== "vector") return [];
  if (!first || name === "vector") {
    const constant = first && signedValue(first, true);
    return [{ ...made, isFiltered: false, isAlwaysThere: true, constant }];
  }
  if (isAbsent(node)) {
    const labels = made.labels.with(equalityLabels(first), () => "possible");
    return [{ ...made, labels, isFiltered: true, isAlwaysThere: false }];
  }
  return passedThrough(node, (labels) => {
    if (name === "info") return LabelSet.ANY;
    const isBucketed = /^histogram_(?:quantiles?|fraction)$/.test(name);
    const isLabelled = /^(?:label_(?:replace|join)|histogram_quantiles)$/.test(name);
    return labels
      .with(isBucketed ? ["le"] : [], () => remover)
      .with(isLabelled ? stringArgument(node, 1) : [], () => "possible");
  });
}

function equalityLabels(argument: Expr): string[] {
  const node = withoutModifiers(withoutParens(argument));
  if (node.kind === "range" && !node.colon) return equalityLabels(node.expr);
  const matchers = node.kind === "selector" ? matcherValues(node) : [];
  return matchers.filter((m) => m.operator === "=" && m.label !== METRIC_NAME).map((m) => m.label);
}

export function operate(
  left: readonly Output[],
  link: Link,
  right: readonly Output[],
): readonly Output[] {
  const operator = keywordOf(link.operator);
  if (operator === "or") return mergeIfTooMany([...left, ...right]);

  const isSwapped = left.length === 0 || hasKeyword(link.group, "group_right");
  const [many, one] = isSwapped && right.length > 0 ? [right, left] : [left, right];
  const compares = isComparison(link.operator);
  const isFilter = operator === "unless" || (compares && !link.bool);
  const filters = isFilter || one.some((o) => o.isFiltered);
  const addsCondition = isFilter || one.some((o) => o.isFiltered && !o.finalBool);
  const isArithmetic = !compares && operator !== "and" && operator !== "unless";
  const joins = one.length > 0 && (compares || isArithmetic);
  const other = isArithmetic
    ? one.find(({ origin }) => origin.kind === "aggregation")?.origin
    : undefined;

  return many.map((output): Output => {
    const isRatio = other?.kind === "aggregation" && output.origin.kind === "aggregation";
    const earlierBool = addsCondition ? undefined : output.finalBool;
    return {
      labels: joins ? joinedLabels(output.labels, link, labelsOfAll(one)) : output.labels,
      origin: output.origin,
      selector: output.selector,
      isFiltered: output.isFiltered || filters,
      isAlwaysThere: output.isAlwaysThere && !filters && one.length === 0,
      bool: link.bool ? link : output.bool,
      finalBool: link.bool ? link : earlierBool,
      ratio: isRatio && labelsOf(link.group).length === 0 ? { link, other } : output.ratio,
    };
  });
}

function joinedLabels(many: LabelSet, { matching, group, fills }: Link, one: LabelSet): LabelSet {
  // A series that a `fill` modifier makes up takes its labels from the other side.
  const labels = fills.length > 0 ? LabelSet.union([many, one]) : many;
  if (group) return labels.with(labelsOf(group), (name) => one.removerOf(name) ?? "possible");
  return matching ? matchedLabels(labels, matching) : labels;
}

function mergeIfTooMany(outputs: readonly Output[]): readonly Output[] {
  if (outputs.length <= MAX_OUTPUTS || !outputs[0]) return outputs;
  const { origin } = outputs[0];
  const isFiltered = outputs.some((output) => output.isFiltered);
  return [{ labels: labelsOfAll(outputs), origin, isFiltered, isAlwaysThere: false }];
}
