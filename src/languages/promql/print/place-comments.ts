import { byStart } from "../../../text/edits.js";
import { lastIndexAtOrBefore } from "../../../text/lines.js";
import { isGroupingLast, spellTokens } from "../tokens.js";
import {
  firstToken,
  walk,
  type Aggregation,
  type Comment,
  type Expr,
  type Link,
  type Query,
  type Token,
} from "../tree.js";

/** Says before which token the standard style prints each comment. Comments keep their order. */
export interface Placement {
  commentsBefore(token: Token): readonly Comment[];
  /** Returns true when `by (…)` must stay after the arguments, to keep comments in order. */
  keepsGroupingLast(node: Aggregation): boolean;
}

const AS_WRITTEN: Placement = {
  commentsBefore: (token) => token.comments,
  keepsGroupingLast: () => false,
};

export function placeComments(query: Query): Placement {
  if (query.comments.length === 0) return AS_WRITTEN;
  const tokens = [...spellTokens(query.expr).map(({ token }) => token), query.end];
  const tokenStarts = tokens.map((token) => token.start);
  const commentStarts = query.comments.map((comment) => comment.start);
  const moved = new Map<Token, readonly Comment[]>();
  const keptLast = new Set<Aggregation>();

  const commentsBefore = (token: Token): readonly Comment[] => moved.get(token) ?? token.comments;
  const countBetween = (start: number, end: number): number =>
    lastIndexAtOrBefore(commentStarts, end - 1) - lastIndexAtOrBefore(commentStarts, start - 1);
  const move = (from: Token, to: Token): void => {
    const comments = [...commentsBefore(from), ...commentsBefore(to)];
    moved.set(from, []).set(to, comments.sort(byStart));
  };

  const placeAroundGrouping = (node: Aggregation): void => {
    if (!node.grouping || node.isGroupingFixed || !isGroupingLast(node)) return;
    const { keyword } = node.grouping;
    if (countBetween(keyword.end, node.end) === 0) {
      move(keyword, tokens[lastIndexAtOrBefore(tokenStarts, node.end - 1) + 1] ?? query.end);
    } else if (countBetween(node.start, keyword.start) > 0) {
      keptLast.add(node);
    }
  };

  const placeAroundOperator = (link: Link): void => {
    const { operator, bool, matching, group, fills, operand } = link;
    const keywords = [bool, matching?.keyword, group?.keyword, ...fills.map((f) => f.keyword)];
    let passed = 0;
    for (const token of [...keywords, firstToken(operand)]) {
      if (!token) continue;
      passed += token.comments.length;
      // A comment inside a label list cannot move, so later comments stay too, to keep the order.
      if (countBetween(operator.end, token.start) > passed) return;
      move(token, operator);
    }
  };

  const placeIn = (node: Expr): void => {
    if (node.kind === "modifier" && node.value) walk(node.value, placeIn);
    if (node.kind === "aggregation") placeAroundGrouping(node);
    if (node.kind === "chain") node.links.forEach(placeAroundOperator);
  };

  walk(query.expr, placeIn);
  return { commentsBefore, keepsGroupingLast: (node) => keptLast.has(node) };
}
