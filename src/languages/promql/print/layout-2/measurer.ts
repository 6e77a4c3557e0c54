import type { Span } from "../../../../text/edits.js";
import { lastIndexAtOrBefore } from "../../../../text/lines.js";
import { spellTokens } from "../../tokens.js";
import type { Query } from "../../tree.js";
import type { Placement } from "../place-comments.js";

/**
 * Gives the length that any part of a query has when printed on one line. It lists the tokens once
 * and keeps running totals, so each measurement is a binary search and not a tree walk.
 */
export class Measurer {
  /** The layout breaks a part of the expression when its length on one line exceeds its limit. */
  readonly limits;
  private readonly hasComments: boolean;
  /** This list and the three below have one entry for each token, in source order. */
  private readonly starts: number[] = [];
  private readonly startColumns: number[] = [];
  private readonly endColumns: number[] = [];
  private readonly commentsSoFar: number[] = [];

  constructor(
    query: Query,
    readonly placement: Placement,
    width: number,
  ) {
    const percent = (share: number): number => Math.floor((width * share) / 100);
    this.limits = {
      /** This limit is for a wrapped selector, a list of labels, or a condition beside `and`. */
      extended: percent(120),
      /** This limit is for an operand with a line to itself, and for `sum by (…) (a)` in a call. */
      stacked: percent(110),
      line: width,
      /** This limit is for an aggregation with `by`, and for an operand with its `on (…)`. */
      withLabels: percent(90),
      /** A chain of `and`, `or` or `unless` breaks early, because these words are easy to miss. */
      setChain: percent(80),
      /** A part of up to this length does not copy the layout of a similar sibling. */
      sibling: percent(50),
      /** An operand of up to this length is too short to be worth a line below its `on (…)`. */
      short: percent(40),
    };
    // `by (…)` is measured before the arguments, where it will be printed. After them it takes one
    // column less, so formatting the output a second time could give another layout.
    const tokens = spellTokens(query.expr, () => true);
    tokens.sort((a, b) => a.token.start - b.token.start);
    const hasAstral = query.source.search(ASTRAL) >= 0;
    this.hasComments = query.comments.length > 0;
    let column = 0;
    let comments = 0;
    for (const { token, separator, text } of tokens) {
      this.starts.push(token.start);
      column += separator.length;
      this.startColumns.push(column);
      column += hasAstral ? countCharacters(text) : text.length;
      this.endColumns.push(column);
      comments += placement.commentsBefore(token).length;
      this.commentsSoFar.push(comments);
    }
  }

  /** Returns the number of characters that the span takes on one line, without its comments. */
  lengthOf(span: Span): number {
    return this.atLast(this.endColumns, span) - this.atFirst(this.startColumns, span);
  }

  /** Returns true when a comment is printed between the span's first and last token. */
  holdsComment(span: Span): boolean {
    if (!this.hasComments) return false;
    return this.atLast(this.commentsSoFar, span) > this.atFirst(this.commentsSoFar, span);
  }

  private atFirst(values: readonly number[], { start }: Span): number {
    return values[lastIndexAtOrBefore(this.starts, start)] ?? 0;
  }

  private atLast(values: readonly number[], { end }: Span): number {
    return values[lastIndexAtOrBefore(this.starts, end - 1)] ?? 0;
  }
}

export const spanFromTo = (first: Span, last: Span): Span => ({
  start: first.start,
  end: last.end,
});

/** Matches a character beyond U+FFFF, which JavaScript's `length` counts twice. */
const ASTRAL = /[\u{10000}-\u{10ffff}]/gu;

const countCharacters = (text: string): number => text.length - (text.match(ASTRAL)?.length ?? 0);
