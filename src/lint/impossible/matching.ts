import type { ProblemKind } from "../../editions.js";
import { exclusiveLabels } from "../../analysis/labels/exclusive-matchers.js";
import { labelsOfAll, operate, outputsOf, type Output } from "../../analysis/labels/outputs.js";
import { metricNameOf } from "../../languages/promql/literals.js";
import { foldChain, hasKeyword, labelsOf } from "../../languages/promql/operations.js";
import { isSetOperator } from "../../languages/promql/precedence.js";
import { keywordOf, type Chain, type Link } from "../../languages/promql/tree.js";
import { quote } from "../../text/words.js";
import type { ImpossiblePart } from "./impossible-part.js";
import { removedLabels } from "./labels.js";

// These checks find binary operations whose left and right series can never be matched.

interface Operation {
  readonly link: Link;
  readonly left: readonly Output[];
  readonly right: readonly Output[];
}

const BOTH_WAYS = [
  ["left", "right"],
  ["right", "left"],
] as const;

const isMatchedOn = (label: string, { matching }: Link): boolean =>
  labelsOf(matching).includes(label) === hasKeyword(matching, "on");

/** Reports that two sides never match. That empties the result of every operator but `unless`. */
function neverMatch(link: Link, kind: ProblemKind, explanation: string): ImpossiblePart {
  const empties = keywordOf(link.operator) === "unless" ? undefined : link;
  return { at: link.operator, message: `the two sides never match: ${explanation}`, kind, empties };
}

function findAlwaysPresentSide({ left, link, right }: Operation): ImpossiblePart | undefined {
  const matchesAll = hasKeyword(link.matching, "on")
    ? labelsOf(link.matching).length === 0
    : labelsOfAll(left).isWithin([]) && labelsOfAll(right).isWithin([]);
  if (!matchesAll) return undefined;
  const at = link.operator;
  if (keywordOf(at) === "or" && left.some(({ isAlwaysThere }) => isAlwaysThere)) {
    const message =
      "the left side always returns a series, so the right side is never used; swap them";
    return { at, message, kind: "contradiction" };
  }
  if (keywordOf(at) === "unless" && right.some(({ isAlwaysThere }) => isAlwaysThere)) {
    const message =
      "the right side always returns a series, so nothing is left; give it a condition";
    return { at, message, kind: "contradiction", empties: link };
  }
  return undefined;
}

/** Advises `on ()`, which matches one series without labels with every series of the other side. */
function matchWithAll({ operator, bool }: Link, labelled: "left" | "right"): string {
  const group = isSetOperator(operator) ? "" : ` group_${labelled} ()`;
  return `write "${operator.text}${bool ? " bool" : ""} on ()${group}"`;
}

function findOneSidedLabel(operation: Operation): ImpossiblePart | undefined {
  const { link } = operation;
  for (const [has, lacks] of BOTH_WAYS) {
    const lacking = labelsOfAll(operation[lacks]);
    for (const label of labelsOfAll(operation[has]).certain) {
      const remover = lacking.removerOf(label);
      if (!remover || !isMatchedOn(label, link)) continue;
      const cause = `the ${has} one always has the label ${quote(label)}, and the ${lacks} one has none after ${remover.text}`;
      const advice = "keep it, or leave it out with on or ignoring";
      const general = neverMatch(link, "contradiction", `${cause}; ${advice}`);
      if (link.matching || !lacking.isWithin([])) return general;
      const specific = neverMatch(link, "contradiction", `${cause}; ${matchWithAll(link, has)}`);
      return { ...specific, firstMessage: general.message };
    }
  }
  return undefined;
}

function findExclusiveValues({ left, link, right }: Operation): ImpossiblePart | undefined {
  let label: string | undefined;
  for (const a of left) {
    for (const b of right) {
      label = exclusiveLabels(a.labels, b.labels).find((each) => isMatchedOn(each, link));
      if (label === undefined) return undefined;
    }
  }
  const advice = link.matching
    ? "leave it out of the matching"
    : `write "ignoring (${label ?? ""})"`;
  const cause = `they select different values of the label ${quote(label ?? "")}`;
  return neverMatch(link, "exclusive-values", `${cause}; ${advice}`);
}

/** Prometheus itself creates the series of these metrics, and always gives them labels. */
const OWN_SERIES = /^(?:up|ALERTS|ALERTS_FOR_STATE)$/;

/** Guesses whether the series have labels. Scraped series do; a recorded one such as `a:b` may not. */
function labelsExpected({ labels, selector }: Output): "certainly" | "likely" | undefined {
  const name = selector && metricNameOf(selector);
  if (labels.listed) return selector && labels.listed.length > 0 ? "likely" : undefined;
  if (!name || name.includes(":") || labels.removerOf("job")) return undefined;
  return OWN_SERIES.test(name) ? "certainly" : "likely";
}

function findSideWithoutLabels(operation: Operation): ImpossiblePart | undefined {
  const { link } = operation;
  for (const [has, lacks] of link.matching ? [] : BOTH_WAYS) {
    const expected = operation[has].map(labelsExpected);
    if (!labelsOfAll(operation[lacks]).isWithin([]) || expected.includes(undefined)) continue;
    const advice = matchWithAll(link, has);
    if (!expected.includes("likely"))
      return neverMatch(link, "side-without-labels", `only the ${has} one has labels; ${advice}`);
    const message = `the ${lacks} side has no labels, so it matches no series that has any; ${advice}`;
    return { at: link.operator, message, kind: "side-without-labels" };
  }
  return undefined;
}

function checkClauses(operation: Operation): ImpossiblePart[] {
  const { matching, group } = operation.link;
  const removedFrom = (side: "left" | "right", clause = matching): ImpossiblePart[] =>
    removedLabels(clause, labelsOfAll(operation[side]), `the ${side} side`);
  const unmatched = hasKeyword(matching, "on") ? [removedFrom("left"), removedFrom("right")] : [];
  const uncopied = group
    ? removedFrom(hasKeyword(group, "group_left") ? "right" : "left", group)
    : [];
  return [...(unmatched.find((found) => found.length > 0) ?? []), ...uncopied];
}

function checkOperation(operation: Operation): ImpossiblePart[] {
  const { operator, fills } = operation.link;
  const alwaysPresent = findAlwaysPresentSide(operation);
  if (alwaysPresent) return [alwaysPresent];
  if (keywordOf(operator) === "or" || fills.length > 0) return [];
  const oneSided = findOneSidedLabel(operation);
  if (oneSided) return [oneSided];
  const apart = findExclusiveValues(operation) ?? findSideWithoutLabels(operation);
  return [...(apart ? [apart] : []), ...checkClauses(operation)];
}

export function checkMatching(chain: Chain): ImpossiblePart[] {
  const found: ImpossiblePart[][] = [];
  foldChain(chain, outputsOf, ({ value: left }, link, { value: right }) => {
    if (left.length > 0 && right.length > 0) found.push(checkOperation({ left, link, right }));
    return operate(left, link, right);
  });
  return found.flat();
}
