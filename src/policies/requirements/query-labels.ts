import { outputsOf, stringArgument } from "../../analysis/labels/outputs.js";
import {
  matcherValue,
  matcherValues,
  METRIC_NAME,
  metricNameOf,
  nameValue,
} from "../../languages/promql/literals.js";
import { hasKeyword } from "../../languages/promql/operations.js";
import { selects } from "../../languages/promql/regexp.js";
import {
  nodesOfKind,
  type Call,
  type Chain,
  type Clause,
  type Expr,
  type Selector,
} from "../../languages/promql/tree.js";
import { entryNamed } from "../../rules/model.js";
import type { Span } from "../../text/edits.js";
import { quote } from "../../text/words.js";
import { onQuery } from "../../lint/check.js";
import { EVERYTHING, oneOf, type Pattern } from "../pattern.js";
import type { Text } from "../settings.js";
import { eachNode } from "./query.js";
import type { Requirement } from "./requirement.js";

// This file holds the requirements on the labels that a query uses and returns.

export interface LabelUse {
  readonly at: Span;
  readonly name: string;
}

const usesIn = (clause: Clause | undefined): LabelUse[] =>
  clause?.labels?.items.map((token) => ({ at: token, name: nameValue(token) })) ?? [];

/** Maps a function to the indexes of its first and last arguments that name a label to read. */
const LABEL_ARGUMENTS = new Map([
  ["label_replace", [3, 3]],
  ["label_join", [3, Infinity]],
  ["sort_by_label", [1, Infinity]],
  ["sort_by_label_desc", [1, Infinity]],
]);

function labelsReadBy(call: Call): LabelUse[] {
  const [first = Infinity, last = 0] = LABEL_ARGUMENTS.get(call.name.text) ?? [];
  return call.args.items.flatMap((at, i) => {
    const [name] = i >= first && i <= last ? stringArgument(call, i) : [];
    return name ? { at, name } : [];
  });
}

const isFor = (selector: Selector, metric: Pattern): boolean =>
  metric === EVERYTHING ||
  (metricNameOf(selector) !== undefined && metric.test(metricNameOf(selector) ?? ""));

/** Lists the labels that a query expects `metric` to have, by its matchers, joins and the like. */
export function labelsUsed(root: Expr, metric: Pattern = EVERYTHING): LabelUse[] {
  const found = new Map<Span, LabelUse>();

  // `above` lists the labels that the enclosing operations expect this node to have.
  const visitChain = ({ first, links }: Chain, above: readonly LabelUse[]): void => {
    let expected = above;
    for (const { matching, group, operand } of links.toReversed()) {
      // With `group_left(x)` or `group_right(x)`, a label expected above may come from either side.
      const both = [
        ...(group?.labels ? [] : expected),
        ...(hasKeyword(matching, "on") ? usesIn(matching) : []),
      ];
      visit(operand, hasKeyword(group, "group_left") ? [...both, ...usesIn(group)] : both);
      expected = hasKeyword(group, "group_right") ? [...both, ...usesIn(group)] : both;
    }
    visit(first, expected);
  };

  const visit = (node: Expr, above: readonly LabelUse[]): void => {
    if (node.kind === "selector" && isFor(node, metric)) {
      const own = (node.matchers?.items ?? []).map((at) => ({ at, name: matcherValue(at).label }));
      for (const use of [...above, ...own]) found.set(use.at, use);
    } else if (node.kind === "chain") visitChain(node, above);
    else if (node.kind === "aggregation")
      for (const arg of node.args.items) visit(arg, [...above, ...usesIn(node.grouping)]);
    else if (node.kind === "call") {
      const [made] = node.name.text.startsWith("label_") ? stringArgument(node, 1) : [];
      const expected = [...above.filter(({ name }) => name !== made), ...labelsReadBy(node)];
      for (const arg of node.args.items) visit(arg, expected);
    } else if ("expr" in node) visit(node.expr, above);
  };

  visit(root, []);
  return [...found.values()];
}

export const avoidsLabels = (forbidden: Pattern, metric: Pattern = EVERYTHING): Requirement =>
  onQuery(({ expr }) =>
    labelsUsed(expr, metric)
      .filter(({ name }) => forbidden.test(name))
      .map(({ at, name }) => {
        const where = metric === EVERYTHING ? "in a query" : `with the metric ${metric.shown}`;
        return { at, message: `the label ${quote(name)} is not allowed ${where}; remove it` };
      }),
  );

export const selectsValues = (
  metric: Pattern,
  allowed: ReadonlyMap<string, readonly Text[]>,
): Requirement =>
  onQuery(({ expr }) =>
    nodesOfKind(expr, "selector")
      .flatMap((selector) => (isFor(selector, metric) ? (selector.matchers?.items ?? []) : []))
      .flatMap((at) => {
        const matcher = matcherValue(at);
        const values = matcher.operator === "!~" ? undefined : allowed.get(matcher.label);
        if (!values || values.some(({ text }) => selects(matcher, text))) return [];
        const message = `this matches no allowed value; the label must ${oneOf(values).expectation}`;
        return { at, message };
      }),
  );

/** Requires a matcher on `label` in selectors of `metric`; with `call`, only inside such calls. */
export const hasMatcher = (metric: Pattern, label: Text, call?: Pattern): Requirement =>
  eachNode((node, ancestors, rule) => {
    if (node.kind !== "selector") return false;
    if (call && !ancestors.some((each) => each.kind === "call" && call.test(each.name.text, rule)))
      return false;
    const matchers = matcherValues(node);
    const name = node.name?.text ?? matchers.find((each) => each.label === METRIC_NAME)?.value;
    if (name !== undefined && !metric.test(name, rule)) return false;
    const isMissing = !matchers.some((each) => each.label === label.text);
    return isMissing && `this selector needs a matcher on ${quote(label.shown)}; add one`;
  });

export const aggregates = (label: Text, mustKeep: boolean): Requirement =>
  onQuery(({ expr }, rule) => {
    if (entryNamed(rule.ownLabels, label.text)) return [];
    return outputsOf(expr).flatMap(({ origin, labels }) => {
      const remover = labels.removerOf(label.text);
      if (origin.kind !== "aggregation" || mustKeep === !remover) return [];
      const message = remover
        ? `${remover.text} removes the label ${quote(label.shown)}, which must stay; keep it`
        : `the label ${quote(label.shown)} must not stay; aggregate it away`;
      return { at: remover ?? origin.name, message };
    });
  });
