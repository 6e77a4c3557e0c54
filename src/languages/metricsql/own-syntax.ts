import { keywordOf, walk, type Expr, type Link, type Query } from "../promql/tree.js";
import { AGGREGATIONS, FUNCTIONS, REMOVED_FUNCTIONS } from "../promql/types/functions.js";
import type { Span } from "../../text/edits.js";
import { asMetricsQL, filterSetsOf } from "./tree.js";

// MetricsQL accepts many mistakes in PromQL: `rate(a)`, `sum(a)[5m]`, `RATE(a[1.5h])`, `a[:5m]`,
// `(a, b)` and a trailing comma. This file finds the syntax that nobody writes by such a mistake.

const OWN_OPERATORS = ["default", "if", "ifnot"];
const OWN_MODIFIERS = ["limit", "keep_metric_names"];
/** Matches a number with a multiplier, such as `5Ki` or `2GB`, and a count of steps such as `3i`. */
const OWN_NUMBER = /^[\d.]+(?:[kKMgGtT]|[kKmMgGtT](?:i|i?[bB])|i)$/;

const isPrometheusFunction = (name: string): boolean =>
  FUNCTIONS.has(name) || AGGREGATIONS.has(name) || REMOVED_FUNCTIONS.has(name);

function ownPartOfLink({ operator, group }: Link): Span | undefined {
  if (OWN_OPERATORS.includes(keywordOf(operator))) return operator;
  return group?.suffix ?? group?.labels?.items.find(({ text }) => text === "*");
}

function ownPartOf(node: Expr): Span | undefined {
  switch (node.kind) {
    case "call":
    case "aggregation":
      return isPrometheusFunction(keywordOf(node.name)) ? undefined : node.name;
    case "chain":
      return node.links.map(ownPartOfLink).find((part) => part !== undefined);
    case "modifier":
      return OWN_MODIFIERS.includes(keywordOf(node.keyword)) ? node.keyword : undefined;
    case "number":
      return OWN_NUMBER.test(node.token.text) ? node : undefined;
    case "range":
      return ownPartOf(node.duration);
    case "selector":
      return node.name?.text.includes("\\") ? node.name : undefined;
    case "dialect": {
      const own = asMetricsQL(node);
      const hasAlternatives = own.type === "extended-selector" && filterSetsOf(own).length > 1;
      return own.type === "with" || hasAlternatives ? node : undefined;
    }
    case "paren":
    case "string":
    case "unary":
      return undefined;
  }
}

/** Returns a function, keyword or literal in the query that shows it to be meant as MetricsQL. */
export function findOwnSyntax({ expr }: Query): Span | undefined {
  let found: Span | undefined;
  walk(expr, (node) => {
    found ??= ownPartOf(node);
  });
  return found;
}
