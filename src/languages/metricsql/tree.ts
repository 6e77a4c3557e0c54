import type { DialectNode, Expr, List, Selector, Token } from "../promql/tree.js";

// The nodes that MetricsQL adds. `limit` and `keep_metric_names` are modifiers, as `offset` is.

/** `WITH (definitions) body`. */
export interface With extends DialectNode {
  readonly type: "with";
  readonly keyword: Token;
  readonly definitions: List<Definition>;
  readonly body: Expr;
}

/** `name(parameters) = value`. */
export interface Definition extends DialectNode {
  readonly type: "definition";
  readonly name: Token;
  readonly parameters: List<Token> | undefined;
  readonly equals: Token;
  readonly value: Expr;
}

/** `(a, b)`, or `()`. */
export interface Tuple extends DialectNode {
  readonly type: "tuple";
  readonly list: List<Expr>;
}

/** Strings and the names of templates, joined by `+`. */
export interface Text extends DialectNode {
  readonly type: "text";
  readonly parts: readonly Token[];
}

/** Without an operator, it is a template to splice in or a quoted metric name. */
export interface Filter extends DialectNode {
  readonly type: "filter";
  readonly name: Token;
  readonly operator: Token | undefined;
  /** The parts of the value, as in a `Text`. */
  readonly value: readonly Token[];
}

/** Filters that must all hold. */
export interface FilterSet {
  /** Undefined for the first set. */
  readonly or: Token | undefined;
  readonly filters: readonly Filter[];
}

/** A selector with `or` or `+` in its braces. Any other is PromQL's `Selector`. */
export interface ExtendedSelector extends DialectNode {
  readonly type: "extended-selector";
  readonly name: Token | undefined;
  readonly sets: List<FilterSet>;
}

/** A subquery that leaves out its range, as in `a[:1m]`. */
export interface OpenSubquery extends DialectNode {
  readonly type: "open-subquery";
  readonly expr: Expr;
  readonly open: Token;
  readonly step: Expr | undefined;
}

/** `prefix "x"` behind `group_left` or `group_right`. */
export interface Prefix extends DialectNode {
  readonly type: "prefix";
  readonly text: Text;
}

export type MetricsQLNode =
  With | Definition | Tuple | Text | Filter | ExtendedSelector | OpenSubquery | Prefix;

/** In a tree of MetricsQL, each dialect node is one of the above. */
export const asMetricsQL = (node: DialectNode): MetricsQLNode => node as MetricsQLNode;

export type FilterParts = Pick<Filter, "name" | "operator" | "value">;

/** The alternatives of either kind of selector. */
export function filterSetsOf(node: Selector | ExtendedSelector): (readonly FilterParts[])[] {
  if (node.kind === "dialect") return node.sets.items.map(({ filters }) => filters);
  const filters = (node.matchers?.items ?? []).map(({ name, operator, value }) => {
    return { name, operator, value: value ? [value] : [] };
  });
  return [filters];
}
