import { orderedMatchers } from "./absent.js";
import { matcherValue, nameValue, signedValue, stringValue } from "./literals.js";
import {
  functionNameOf,
  isNode,
  keywordOf,
  withoutModifiers,
  type Clause,
  type Expr,
  type Link,
  type Matcher,
  type Query,
  type Token,
} from "./tree.js";

// This file checks that formatting has not changed a query, by comparing the trees from before and
// after. It shares no code with the printers, so that one bug cannot affect both.

/** `spelling` requires equal tokens. `value` lets `1e3` become `1000` and matchers change order. */
export type Strictness = "spelling" | "value";

/** Describes how `b` differs from `a`, for an error message. Returns undefined if they agree. */
export function findDifference(a: Query, b: Query, strictness: Strictness): string | undefined {
  const byValue = strictness === "value";
  if (shapeOf(a.expr, byValue) !== shapeOf(b.expr, byValue)) return "change the expression";
  const comments = (query: Query): string => query.comments.map(({ text }) => text).join("\n");
  return comments(a) === comments(b) ? undefined : "lose, change or reorder a comment";
}

/** Serialises an expression without its layout, so that equal strings mean equal expressions. */
export function shapeOf(root: Expr, byValue: boolean): string {
  const name = (token: Token): string => (byValue ? JSON.stringify(nameValue(token)) : token.text);
  const unordered = (items: string[]): string => (byValue ? items.sort() : items).join(",");

  const clause = (node: Clause | undefined, neutralWhenEmpty?: string): string => {
    if (!node) return "";
    const labels = node.labels?.items ?? [];
    const keyword = keywordOf(node.keyword);
    if (byValue && labels.length === 0 && keyword === neutralWhenEmpty) return "";
    return `${keyword}(${labels.map(name).join(",")})${node.suffix ? shape(node.suffix) : ""}`;
  };

  const matcher = (node: Matcher): string =>
    byValue
      ? JSON.stringify(matcherValue(node))
      : `${node.name.text} ${node.operator?.text ?? ""} ${node.value?.text ?? ""}`;

  const link = (node: Link): string => {
    const fills = node.fills.flatMap(({ keyword, value }) => {
      const both = byValue && keywordOf(keyword) === "fill";
      const sides = both ? ["fill_left", "fill_right"] : [keywordOf(keyword)];
      return sides.map((side) => side + value.items.map(shape).join(","));
    });
    const matching = clause(node.matching, "ignoring") + clause(node.group) + unordered(fills);
    return `${keywordOf(node.operator)} ${node.bool ? "bool" : ""} ${matching} ${shape(node.operand)}`;
  };

  /** Lists a node's modifiers, such as `offset`. A comparison by value leaves out `offset 0`. */
  const modifiers = (node: Expr): string[] => {
    if (node.kind !== "modifier") return [];
    const keyword = keywordOf(node.keyword);
    const isNeutral =
      byValue && keyword === "offset" && node.value && signedValue(node.value, true) === 0;
    const own = isNeutral ? [] : [keyword + (node.value ? shape(node.value) : "")];
    return [...modifiers(node.expr), ...own];
  };

  const shape = (node: Expr): string => {
    const number = byValue ? signedValue(node, true) : undefined;
    if (number !== undefined) return `<${Object.is(number, -0) ? "-0" : number}>`;
    switch (node.kind) {
      case "number":
        return `<${node.token.text}>`;
      case "string":
        return byValue ? JSON.stringify(stringValue(node.token.text)) : node.token.text;
      case "chain":
        return `<chain ${shape(node.first)} ${node.links.map(link).join(" ")}>`;
      case "unary":
        if (byValue && node.sign.text === "+") return shape(node.expr);
        return `<${node.sign.text} ${shape(node.expr)}>`;
      case "paren":
        return byValue ? shape(node.expr) : `(${shape(node.expr)})`;
      case "selector": {
        const matchers = node.matchers?.items.map(matcher);
        if (!byValue) return `<selector ${node.name?.text ?? ""} ${matchers?.join(",") ?? "none"}>`;
        const name = node.name ? [matcher({ ...node.name, name: node.name })] : [];
        return `<selector ${unordered([...name, ...(matchers ?? [])])}>`;
      }
      case "call":
      case "aggregation": {
        const grouping = node.kind === "aggregation" ? clause(node.grouping, "by") : "";
        const order = byValue ? JSON.stringify(orderedMatchers(node)) : "";
        return `<call ${functionNameOf(node)} ${grouping} ${order} ${node.args.items.map(shape).join(",")}>`;
      }
      case "range": {
        const step = node.colon ? `:${node.step ? shape(node.step) : ""}` : "";
        return `<range ${shape(node.expr)} ${shape(node.duration)}${step}>`;
      }
      case "modifier": {
        const [subject, list] = [shape(withoutModifiers(node)), modifiers(node)];
        return list.length === 0 ? subject : `<modified ${subject} ${unordered(list)}>`;
      }
      case "dialect": {
        const pieces = node.pieces.map(({ separator, content }) => {
          return separator + (isNode(content) ? shape(content) : JSON.stringify(content.text));
        });
        return `<${node.type} ${pieces.join("")}>`;
      }
    }
  };
  return shape(root);
}

/** Returns a key that ignores a query's layout. In PromQL it also treats `1e3` as `1000`. */
export const meaningOf = ({ dialect, expr }: Query): string => shapeOf(expr, dialect === "promql");
