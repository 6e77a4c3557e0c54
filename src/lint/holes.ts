import type { TemplateActions } from "../containers/container.js";
import type { QueryWithHoles } from "../containers/holes/hole.js";
import { FILLER } from "../containers/placeholders.js";
import { outputsOf } from "../analysis/labels/outputs.js";
import { isAbsent } from "../languages/promql/absent.js";
import { dialectNamed } from "../languages/dialects.js";
import { parseRemembered } from "../languages/promql/parse.js";
import {
  childrenOf,
  nodesOfKind,
  walk,
  type Clause,
  type Expr,
  type Query,
} from "../languages/promql/tree.js";
import type { Group, Rule } from "../rules/model.js";
import { asPromQL } from "../rules/validate/queries.js";
import { keyOf, SourceError, type Finding } from "../text/diagnostic.js";
import { applyEdits, byStart, contains, type Span } from "../text/edits.js";
import { sourceSpan, type LocatedText } from "../text/located-text.js";
import { touchesAny } from "../text/spans.js";
import type { Check, Settings } from "./check.js";

// The checks know nothing of templates. This file keeps only the findings that are true whatever
// values a template is rendered with.

/** Runs `check` on a rule's query with stand-ins for its holes. A query without holes gets no findings. */
export function checkAroundHoles(rule: Rule, check: Check, settings: Settings): Finding[] {
  const withHoles = rule.expression?.withHoles;
  if (!withHoles || !rule.expr) return [];
  const run = (query: Query): Finding[] =>
    check.rule?.({ ...rule, reading: { query }, query: asPromQL(query) }, settings) ?? [];
  const withStandIns = run(withHoles.query);
  if (withStandIns.length === 0) return [];
  const candidates = withStandIns.filter(
    check.judgesRenderedEntries ? labelsTest(withHoles) : independenceTest(withHoles, rule.expr),
  );
  if (candidates.length === 0) return [];
  // A finding that changes when the stand-ins change is about a stand-in, and not about the query.
  const other = withOtherStandIns(withHoles);
  const withOthers = new Set(other && run(other).map(keyOf));
  const findings = candidates.filter((found) => withOthers.has(keyOf(found)));
  // A stand-in differs from every other label value, but the real value need not. So a finding must
  // also appear when the matchers that have a stand-in are removed.
  const open = asPromQL(withHoles.query) && withoutUnknownMatchers(withHoles);
  const places = new Set(findings.map(({ at }) => at.start));
  const certain = open ? run(open).filter(({ at }) => places.has(at.start)) : findings;
  return certain.map((found) => ({ ...found, fix: undefined }));
}

/** Returns the query with the first digit of each stand-in changed. Equal stand-ins stay equal. */
function withOtherStandIns({ query, holes }: QueryWithHoles): Query | undefined {
  const otherDigit = (digit: string): string => "1032547698".charAt(Number(digit));
  const edits = holes.map((hole) => ({ ...hole, text: hole.standIn.replace(/\d/, otherDigit) }));
  const other = parseRemembered(applyEdits(query.source, edits), dialectNamed(query.dialect));
  return other instanceof SourceError ? undefined : other;
}

/** Returns the query with each matcher that has a hole blanked out, or undefined if there is no such matcher. */
function withoutUnknownMatchers({ query, holes }: QueryWithHoles): Query | undefined {
  const touchesHole = touchesAny(holes);
  const blanks = nodesOfKind(query.expr, "selector").flatMap(({ matchers }) =>
    (matchers?.items ?? []).flatMap((matcher, index, all) => {
      if (!matchers || !touchesHole(matcher)) return [];
      const { start: end } = all[index + 1] ?? matchers.close;
      return { start: matcher.start, end, text: " ".repeat(end - matcher.start) };
    }),
  );
  if (blanks.length === 0) return undefined;
  const open = parseRemembered(applyEdits(query.source, blanks.sort(byStart)));
  return open instanceof SourceError ? undefined : open;
}

/** Returns a test of whether a finding about the labels of a query's result holds for any values. */
function labelsTest({ query, holes }: QueryWithHoles): (found: Finding) => boolean {
  const matchers = nodesOfKind(query.expr, "selector").flatMap(
    (node) => node.matchers?.items ?? [],
  );
  const isInMatcherValue = touchesAny(matchers.flatMap(({ value }) => value ?? []));
  const touchesCodeHole = touchesAny(holes.filter((hole) => !isInMatcherValue(hole)));
  // A number that stands in for the whole query makes it a scalar, which the real query need not be.
  const isScalar = outputsOf(query.expr).length === 0;
  if (isScalar || partsThatNameLabels(query.expr).some(touchesCodeHole)) return () => false;
  // The finding `own-label` guesses the series' labels from the words of the selectors.
  const hasKnownSelectors = !nodesOfKind(query.expr, "selector").some(touchesCodeHole);
  return ({ code }) => code !== "own-label" || hasKnownSelectors;
}

/** Lists the parts of a query that decide which labels it keeps, such as the list after `by`. */
function partsThatNameLabels(expr: Expr): Span[] {
  const parts: Span[] = [];
  const addLabels = (clause: Clause | undefined): void => {
    if (clause?.labels)
      parts.push({ start: clause.labels.open.start, end: clause.labels.close.end });
  };
  walk(expr, (node) => {
    if (node.kind === "string" || isAbsent(node)) parts.push(node);
    if (node.kind === "aggregation") addLabels(node.grouping);
    if (node.kind !== "chain") return;
    for (const { matching, group } of node.links) [matching, group].forEach(addLabels);
  });
  return parts;
}

function independenceTest(
  { query, holes }: QueryWithHoles,
  scalar: LocatedText,
): (found: Finding) => boolean {
  const inFile = (span: Span): Span => sourceSpan(scalar, span);
  const touchesHole = touchesAny(holes);
  const matchers = nodesOfKind(query.expr, "selector").flatMap(
    (node) => node.matchers?.items ?? [],
  );
  const unknownMatchers = matchers.filter(touchesHole).map(inFile);
  // A hole in a matcher's value changes which series are selected, but no type and no label's name.
  const isInMatcher = touchesAny(matchers.flatMap(({ value }) => value ?? []));
  const isInComment = touchesAny(query.comments);
  const others = holes.filter(
    (hole) => hole.kind !== "text" || !(isInMatcher(hole) || isInComment(hole)),
  );
  const touchesUnknownCode = touchesAny(others.map(inFile));

  /** Returns the smallest node that is larger than the span, since a finding on an argument is about the call. */
  const nodeAround = (node: Expr, span: Span): Expr => {
    const inner = childrenOf(node).find((child) => {
      const place = inFile(child);
      return contains(place, span) && !contains(span, place);
    });
    return inner ? nodeAround(inner, span) : node;
  };

  return ({ at }) =>
    contains(scalar, at) &&
    !unknownMatchers.some((matcher) => contains(matcher, at)) &&
    !touchesUnknownCode(inFile(nodeAround(query.expr, at)));
}

/** Returns a test of whether a finding in a template is true whatever values the template is given. */
export function certaintyTest(
  template: TemplateActions,
  check: Check,
  item?: Group | Rule,
): (found: Finding) => boolean {
  if (check.judgesRenderedEntries && item) {
    // With an `expr` in each branch of an `if`, it is not known which query an annotation belongs to.
    const queries = item.fields?.toData().filter(({ name }) => name === "expr") ?? [];
    return ({ quotes }) => queries.length <= 1 && !quotes?.some((text) => text.includes(FILLER));
  }
  const isKnown = (span: Span): boolean => !template.hasActionIn(span);
  const ownValues = item && "expr" in item ? [item.expr, item.for?.at, item.keepFiringFor?.at] : [];
  const hasKnownKeys = !item?.fields || template.hasFixedKeys(item.fields);
  return ({ at, quotes }) => {
    if (quotes?.some((text) => text.includes(FILLER))) return false;
    if (item && "expr" in item && item.expr && contains(item.expr, at)) return true;
    const value = ownValues.find((each) => each && contains(each, at));
    return value
      ? isKnown(value)
      : hasKnownKeys && isKnown({ ...at, end: Math.max(at.end, at.start + 1) });
  };
}
