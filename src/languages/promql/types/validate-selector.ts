import type { Span } from "../../../text/edits.js";
import { quote } from "../../../text/words.js";
import {
  matcherValue,
  MAX_DURATION_SECONDS,
  METRIC_NAME,
  numberValue,
  signedValue,
} from "../literals.js";
import { regexpError, selects } from "../regexp.js";
import { isRegexp } from "../rewrite/simplify.js";
import { spellTokens } from "../tokens.js";
import {
  keywordOf,
  nodesOfKind,
  withoutModifiers,
  type Expr,
  type Modifier,
  type Range,
  type Selector,
} from "../tree.js";

// This file checks selectors, and the ranges and modifiers that follow them, as Prometheus does.

export type Reject = (at: Span, message: string) => void;

export function checkSelector(selector: Selector, reject: Reject, mayMatchAll = false): void {
  let isNarrowed = mayMatchAll || selector.name !== undefined;
  for (const node of selector.matchers?.items ?? []) {
    const matcher = matcherValue(node);
    const error = isRegexp(matcher) ? regexpError(matcher.value) : undefined;
    if (error !== undefined)
      reject(
        node.value ?? node,
        `invalid regular expression: ${error}; Prometheus uses RE2 syntax`,
      );
    if (selector.name && matcher.label === METRIC_NAME)
      reject(node, "the metric is named twice; remove one of the names");
    isNarrowed ||= error !== undefined || !selects(matcher, "");
  }
  if (!isNarrowed)
    reject(
      selector,
      "this would select every series; add a metric name, or a matcher that needs a value",
    );
}

export function checkNumbers(root: Expr, reject: Reject, limit = Infinity): void {
  for (const { token } of nodesOfKind(root, "number")) {
    const value = numberValue(token.text);
    if (value !== undefined && !(value > limit)) continue;
    const advice = /[smhdwy]$/.test(token.text)
      ? "write each unit once, from the largest down, and stay below 292 years"
      : "it is too large";
    reject(token, `Prometheus cannot read ${quote(token.text)}; ${advice}`);
  }
}

function checkDuration(duration: Expr, reject: Reject): void {
  checkNumbers(duration, reject, MAX_DURATION_SECONDS);
  const links = nodesOfKind(duration, "chain").flatMap((chain) => chain.links);
  for (const { operator, operand } of links) {
    if ("/%".includes(operator.text) && signedValue(operand) === 0)
      reject(operand, "this divides by zero");
  }
}

/** Returns the modifiers with these keywords that already apply to a selector or subquery. */
function modifiersOf(node: Expr, keywords: readonly string[]): Modifier[] {
  if (node.kind === "range" && !node.colon) return modifiersOf(node.expr, keywords);
  if (node.kind !== "modifier") return [];
  const keyword = keywordOf(node.keyword);
  const isNoOffset = keyword === "offset" && node.value && signedValue(node.value) === 0;
  const own = keywords.includes(keyword) && !isNoOffset ? [node] : [];
  return [...modifiersOf(node.expr, keywords), ...own];
}

export function checkRange(range: Range, reject: Reject): void {
  for (const duration of [range.duration, range.step ?? []].flat()) {
    checkDuration(duration, reject);
    if ((signedValue(duration) ?? 1) <= 0) reject(duration, "this duration must be above 0");
  }
  const tokens = spellTokens(range.duration).map(({ token }) => token);
  const leading = tokens.slice(0, tokens.findIndex(({ text }) => /^[\w.]/.test(text)) + 1);
  const [comment] = leading.flatMap(({ comments }) => comments);
  if (comment) reject(comment, "Prometheus takes no comment before the duration; move it");
  if (range.colon) return;

  const brackets = { start: range.open.start, end: range.end };
  if (withoutModifiers(range.expr).kind !== "selector") {
    reject(
      brackets,
      "only a selector takes a range; move it there, or write a subquery such as [5m:]",
    );
    return;
  }
  for (const { keyword } of modifiersOf(range.expr, ["offset", "@"]))
    reject(keyword, `${quote(keywordOf(keyword))} must come after the range; move it`);
}

export function checkModifier({ expr, keyword: token, value }: Modifier, reject: Reject): void {
  const keyword = keywordOf(token);
  const subject = withoutModifiers(expr);
  const isSubquery = subject.kind === "range" && subject.colon !== undefined;
  if ((subject.kind !== "selector" && subject.kind !== "range") || (isSubquery && !value)) {
    const place = value ? "a selector or a subquery" : "a selector";
    reject(token, `${quote(keyword)} must follow ${place} directly; move it there`);
  }
  const conflicting = { anchored: "smoothed", smoothed: "anchored" }[keyword] ?? keyword;
  if (modifiersOf(expr, [conflicting]).length > 0)
    reject(token, `${quote(conflicting)} is set already; remove one of the two`);

  if (value && keyword === "offset") checkDuration(value, reject);
  if (value && keyword === "@") {
    checkNumbers(value, reject);
    if (!(Math.abs(signedValue(value) ?? 0) < 2 ** 63))
      reject(value, "this is no time; use seconds since 1970, start() or end()");
  }
}
