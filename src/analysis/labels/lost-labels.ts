import { nameValue } from "../../languages/promql/literals.js";
import { hasKeyword, labelsOf } from "../../languages/promql/operations.js";
import { isPowerChain, isSetOperator } from "../../languages/promql/precedence.js";
import {
  childrenOf,
  keywordOf,
  type Call,
  type Chain,
  type Expr,
  type Link,
  type Token,
} from "../../languages/promql/tree.js";
import { LabelSet, type Remover } from "./label-set.js";
import { groupedLabels, matchedLabels, outputsOf } from "./outputs.js";

// This analysis walks from a query's result down to its selectors. In this file a `LabelSet` holds
// the labels that an enclosing operation uses.

export interface LostLabel {
  /** This token is the label's name in the list after `group_left` or `group_right`. */
  readonly label: Token;
  readonly remover: Remover;
}

/** Finds labels that `group_left` or `group_right` copies, and that are dropped again unused. */
export function findLostLabels(root: Expr): LostLabel[] {
  const lost: LostLabel[] = [];

  const visitChain = ({ first, links }: Chain, used: LabelSet): void => {
    const firstVector = [first, ...links.map(({ operand }) => operand)].findIndex(isVector);
    const usedOfFirst = links.reduceRight((ofResult, link, index) => {
      for (const label of link.group?.labels?.items ?? []) {
        const remover = ofResult.removerOf(nameValue(label));
        if (remover) lost.push({ label, remover });
      }
      const joins = firstVector <= index && isVector(link.operand);
      const [ofLeft, ofRight] = joins ? usedOfSides(link, ofResult) : [ofResult, ofResult];
      visit(link.operand, ofRight);
      return ofLeft;
    }, used);
    visit(first, usedOfFirst);
  };

  const visit = (node: Expr, used: LabelSet): void => {
    if (node.kind === "chain" && !isPowerChain(node)) visitChain(node, used);
    else for (const child of childrenOf(node)) visit(child, usedOfInput(node, used));
  };

  visit(root, LabelSet.ANY);
  return lost;
}

const isVector = (node: Expr): boolean => outputsOf(node).length > 0;

function usedOfInput(node: Expr, used: LabelSet): LabelSet {
  if (node.kind === "aggregation") return groupedLabels(LabelSet.ANY, node);
  return node.kind === "chain" || (node.kind === "call" && readsLabels(node)) ? LabelSet.ANY : used;
}

const readsLabels = ({ name }: Call): boolean =>
  /^(?:label_|histogram_|sort_by_label|info$)/.test(name.text);

function usedOfSides(link: Link, ofResult: LabelSet): [LabelSet, LabelSet] {
  const { operator, matching, group, fills } = link;
  if (!matching || fills.length > 0) return [LabelSet.ANY, LabelSet.ANY];
  const setOperator = isSetOperator(operator) ? keywordOf(operator) : undefined;
  const matched = matchedLabels(LabelSet.ANY, matching, setOperator);
  const passedOn = LabelSet.union([ofResult, matched]);
  if (setOperator) return [passedOn, setOperator === "or" ? passedOn : matched];
  if (!group) return [matched, matched];
  const copied = matched.with(labelsOf(group), () => "possible");
  return hasKeyword(group, "group_left") ? [passedOn, copied] : [copied, passedOn];
}
