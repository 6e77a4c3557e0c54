import {
  matcherValues,
  METRIC_NAME,
  metricNameOf,
  type MatcherValue,
} from "../../languages/promql/literals.js";
import { foldChain } from "../../languages/promql/operations.js";
import { isComparison } from "../../languages/promql/precedence.js";
import { hasMetacharacters, withoutAnchors } from "../../languages/promql/rewrite/pattern.js";
import {
  functionNameOf,
  keywordOf,
  notInPromQL,
  type Call,
  type Expr,
  type Selector,
  type Token,
} from "../../languages/promql/tree.js";
import { SAMPLING } from "../../languages/promql/types/functions.js";
import { byLabelsOf, stringArgument } from "./outputs.js";

// Series of several metrics may differ only in `__name__`. If a function or an operator drops that
// label, two series get the same labels, and the query fails in Prometheus.

export interface DroppedName {
  readonly selector: Selector;
  /** This function or operator drops the names. It is undefined if the result still has them. */
  readonly by: Token | undefined;
}

function readsSeveralMetrics(selector: Selector): boolean {
  const isOneName = ({ label, operator, value }: MatcherValue): boolean =>
    label === METRIC_NAME && operator === "=~" && !hasMetacharacters(withoutAnchors(value));
  return metricNameOf(selector) === undefined && !matcherValues(selector).some(isOneName);
}

const KEEPS_NAME = /^(?:(?:first|last)_over_time|sort\w*|label_\w+|info)$/;
const GIVES_ONE_VALUE = /^(?:absent\w*|scalar)$/;

export const copiesName = (node: Call): boolean =>
  node.name.text.startsWith("label_") &&
  node.args.items.some((_, index) => index > 2 && stringArgument(node, index)[0] === METRIC_NAME);

export function findDroppedNames(root: Expr): DroppedName[] {
  const found: DroppedName[] = [];
  const drop = (selectors: readonly Selector[], by: Token | undefined): [] => {
    for (const selector of selectors) found.push({ selector, by });
    return [];
  };

  /** Returns the selectors of several metrics whose series still have `__name__` after this node. */
  const visit = (node: Expr): Selector[] => {
    switch (node.kind) {
      case "number":
      case "string":
        return [];
      case "selector":
        return readsSeveralMetrics(node) ? [node] : [];
      case "unary":
        return node.sign.text === "-" ? drop(visit(node.expr), node.sign) : visit(node.expr);
      case "aggregation": {
        const input = node.args.items.flatMap(visit);
        const keepsName =
          SAMPLING.has(functionNameOf(node)) || byLabelsOf(node).includes(METRIC_NAME);
        return keepsName ? input : [];
      }
      case "call": {
        const input = node.args.items.flatMap(visit);
        if (GIVES_ONE_VALUE.test(node.name.text) || copiesName(node)) return [];
        return KEEPS_NAME.test(node.name.text) ? input : drop(input, node.name);
      }
      case "chain":
        return foldChain(node, visit, ({ value: left }, { operator, bool }, { value: right }) => {
          if (/^(?:and|unless)$/.test(keywordOf(operator))) return left;
          if (keywordOf(operator) === "or") return left.concat(right);
          // The result takes its labels from one side only, so one side's selectors are enough.
          const mixed = left.length > 0 ? left : right;
          return isComparison(operator) && !bool ? mixed : drop(mixed, operator);
        });
      case "dialect":
        return notInPromQL(node);
      case "paren":
      case "range":
      case "modifier":
        return visit(node.expr);
    }
  };

  drop(visit(root), undefined);
  return found;
}
