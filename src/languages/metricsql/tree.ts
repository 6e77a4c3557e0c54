import type { DialectNode, Expr, List, Selector, Token } from "../promql/tree.js";

// This file has the node types that MetricsQL adds. `limit` and `keep_metric_names` need none,
// because they are stored as `Modifier` nodes, like `offset`.

/** This node is a `WITH (definitions) body` expression, which defines templates for its body. */
export interface With extends DialectNode {
  readonly type: "with";
  readonly keyword: Token;
  readonly definitions: List<Definition>;
  readonly body: Expr;
}

/** This node defines one WITH template: `name = value` or `name(parameters) = value`. */
export interface Definition extends DialectNode {
  readonly type: "definition";
  readonly name: Token;
  readonly parameters: List<Token> | undefined;
  readonly equals: Token;
  readonly value: Expr;
}

/** A tuple is a list in parentheses with no item or with several, such as `()` or `(a, b)`. */
export interface Tuple extends DialectNode {
  readonly type: "tuple";
  readonly list: List<Expr>;
}

/**
 * This node concatenates strings and template names with `+`, as in `"api-" + suffix`. Its type is
 * "prefix" for the `prefix "x"` that may follow the labels of `group_left` or `group_right`.
 */
export interface Text extends DialectNode {
  readonly type: "text" | "prefix";
  readonly parts: readonly Token[];
}

/** A filter is a label matcher, or without an operator a template name or a quoted metric name. */
export interface Filter extends DialectNode {
  readonly type: "filter";
  readonly name: Token;
  readonly operator: Token | undefined;
  /** These are the strings and template names that `+` concatenates into the filter's value. */
  readonly value: readonly Token[];
}

/** A filter set is one `or` alternative of a selector. All of its filters must match. */
export interface FilterSet {
  /** This is the `or` keyword before the set. It is undefined for a selector's first set. */
  readonly or: Token | undefined;
  readonly filters: readonly Filter[];
}

/** This selector has `or` or `+` in its braces. Other selectors are PromQL `Selector` nodes. */
export interface ExtendedSelector extends DialectNode {
  readonly type: "extended-selector";
  readonly name: Token | undefined;
  readonly sets: List<FilterSet>;
}

/** This node is a subquery that has no range before its colon, as in `a[:1m]`. */
export interface OpenSubquery extends DialectNode {
  readonly type: "open-subquery";
  readonly expr: Expr;
  readonly open: Token;
  readonly step: Expr | undefined;
}

export type MetricsQLNode =
  With | Definition | Tuple | Text | Filter | ExtendedSelector | OpenSubquery;

/** Narrows a dialect node's type without a check. Use it only on a tree parsed as MetricsQL. */
export const asMetricsQL = (node: DialectNode): MetricsQLNode => node as MetricsQLNode;

export type FilterParts = Pick<Filter, "name" | "operator" | "value">;

/** Returns a selector's filters, as one list per `or` alternative. A PromQL selector has one. */
export function filterSetsOf(node: Selector | ExtendedSelector): (readonly FilterParts[])[] {
  if (node.kind === "dialect") return node.sets.items.map(({ filters }) => filters);
  const filters = (node.matchers?.items ?? []).map(({ name, operator, value }) => {
    return { name, operator, value: value ? [value] : [] };
  });
  return [filters];
}
