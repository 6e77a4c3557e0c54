import { matcherValues, type MatcherValue } from "./literals.js";
import { nodesOfKind, type Expr } from "./tree.js";

/** Returns true for `absent` and `absent_over_time`, which copy `=` matchers into their result. */
export const isAbsent = (node: Expr): boolean =>
  node.kind === "call" && /^absent(?:_over_time)?$/.test(node.name.text);

/**
 * Returns the matchers of an `absent` call whose order affects the labels of its result. That is
 * the case when a label has several matchers and one is `=`, as in `absent(a{b="1", b!="2"})`.
 */
export const orderedMatchers = (node: Expr): MatcherValue[] =>
  (isAbsent(node) ? nodesOfKind(node, "selector") : []).flatMap((selector) => {
    const matchers = matcherValues(selector);
    const counts = new Map<string, number>();
    for (const { label } of matchers) counts.set(label, (counts.get(label) ?? 0) + 1);
    const repeated = matchers.filter(({ label }) => counts.get(label) !== 1);
    return repeated.some(({ operator }) => operator === "=") ? repeated : [];
  });
