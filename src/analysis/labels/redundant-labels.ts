import { matcherValues, type MatcherValue } from "../../languages/promql/literals.js";
import { foldChain, hasKeyword, labelsOf } from "../../languages/promql/operations.js";
import { isSetOperator } from "../../languages/promql/precedence.js";
import { selects } from "../../languages/promql/regexp.js";
import { hasMetacharacters, withoutAnchors } from "../../languages/promql/rewrite/pattern.js";
import {
  functionNameOf,
  keywordOf,
  notInPromQL,
  type Aggregation,
  type Call,
  type Expr,
  type Link,
} from "../../languages/promql/tree.js";
import { SAMPLING } from "../../languages/promql/types/functions.js";
import { copiesName } from "./mixed-names.js";
import { labelsOfAll, outputsOf, stringArgument } from "./outputs.js";

// A label is redundant when no two series of a result can differ only in it, so that a rule may
// overwrite it without making two series equal.

/**
 * A label is redundant if it has the same `value` on every series, where "" means that it is absent.
 * It is also redundant if it was "added" to series that were distinct without it.
 */
type Redundancy = { readonly value: string } | "added" | undefined;

export const isRedundantLabel = (name: string, expr: Expr): boolean =>
  redundancyOf(name, expr) !== undefined;

const onlyIfConstant = (redundancy: Redundancy): Redundancy =>
  redundancy === "added" ? undefined : redundancy;

const valueOf = (redundancy: Redundancy): string | undefined =>
  typeof redundancy === "object" ? redundancy.value : undefined;

function redundancyOf(name: string, node: Expr): Redundancy {
  const outputs = outputsOf(node);
  if (outputs.every(({ labels }) => labels.removerOf(name))) return { value: "" };
  switch (node.kind) {
    case "number":
    case "string":
      return undefined;
    case "selector": {
      const matchers = matcherValues(node).filter(({ label }) => label === name);
      const value = matchers.map(onlyValueOf).find((each) => each !== undefined);
      return value === undefined ? undefined : { value };
    }
    case "aggregation":
    case "call":
      return afterCall(name, node);
    case "chain": {
      const ofOperand = (operand: Expr): Operand => ({
        redundancy: redundancyOf(name, operand),
        isVector: outputsOf(operand).length > 0,
      });
      return foldChain(node, ofOperand, ({ value: left }, link, { value: right }) => {
        if (!left.isVector || !right.isVector) return left.isVector ? left : right;
        return {
          isVector: true,
          redundancy: afterJoin(name, left.redundancy, link, right.redundancy),
        };
      }).redundancy;
    }
    case "dialect":
      return notInPromQL(node);
    case "unary":
    case "paren":
    case "range":
    case "modifier":
      return redundancyOf(name, node.expr);
  }
}

interface Operand {
  readonly redundancy: Redundancy;
  readonly isVector: boolean;
}

/** Returns the one value that `a="x"` or `a=~"^x$"` accepts, or undefined for any other matcher. */
function onlyValueOf({ operator, value }: MatcherValue): string | undefined {
  if (operator === "=") return value;
  const pattern = withoutAnchors(value);
  return operator === "=~" && !hasMetacharacters(pattern) ? pattern : undefined;
}

/** Returns the name of the label that this function writes, as a list of at most one name. */
function labelsWrittenBy(node: Call | Aggregation): string[] {
  const name = functionNameOf(node);
  if (name === "count_values") return stringArgument(node, 0);
  return /^(?:label_\w+|histogram_quantiles)$/.test(name) ? stringArgument(node, 1) : [];
}

function afterCall(name: string, node: Call | Aggregation): Redundancy {
  const input = node.args.items.find((argument) => outputsOf(argument).length > 0);
  const called = functionNameOf(node);
  if (!input || called === "info") return undefined;
  const before = redundancyOf(name, input);
  const written = labelsWrittenBy(node);
  if (!written.includes(name)) {
    // Once another label is dropped or overwritten, an added label may be the only difference left.
    const aggregates = node.kind === "aggregation" && !SAMPLING.has(called);
    const labels = labelsOfAll(outputsOf(input));
    const overwrites = written.some((label) => !labels.removerOf(label));
    return aggregates || overwrites || called.startsWith("histogram_")
      ? onlyIfConstant(before)
      : before;
  }
  if (node.kind !== "call" || !called.startsWith("label_")) return undefined;
  const value = fixedReplacementOf(node);
  if (value !== undefined) return { value };
  // A rule drops `__name__`, so a copy of the name may be all that keeps its series distinct.
  return before === undefined || copiesName(node) ? undefined : "added";
}

/** Returns the value that a call such as `label_replace(a, "site", "all", "", "")` gives every series. */
export function fixedReplacementOf(call: Call): string | undefined {
  const [input] = call.name.text === "label_replace" ? call.args.items : [];
  const [value, source, pattern] = [2, 3, 4].map((index) => stringArgument(call, index)[0]);
  if (!input || value === undefined || pattern === undefined || value.includes("$"))
    return undefined;
  const isSourceEmpty = source === "" || labelsOfAll(outputsOf(input)).removerOf(source ?? "");
  const alwaysMatches = isSourceEmpty
    ? selects({ label: "", operator: "=~", value: pattern }, "")
    : /^\(?\.[*+]\)?$/.test(withoutAnchors(pattern));
  return alwaysMatches ? value : undefined;
}

function afterJoin(name: string, left: Redundancy, link: Link, right: Redundancy): Redundancy {
  const { operator, matching, group, fills } = link;
  if (keywordOf(operator) === "or" || fills.length > 0)
    return valueOf(left) === valueOf(right) ? onlyIfConstant(left) : undefined;
  if (isSetOperator(operator)) return left;
  if (!group) return matching ? onlyIfConstant(left) : left;
  const [many, one] = hasKeyword(group, "group_left") ? [left, right] : [right, left];
  const copied = labelsOf(group);
  if (!copied.includes(name)) return copied.length > 0 ? onlyIfConstant(many) : many;
  // Each series of the "many" side gets its copy from exactly one series of the other side.
  if (valueOf(one) !== undefined) return one;
  return many !== undefined && copied.length === 1 ? "added" : undefined;
}
