import { trimBlanksEnd } from "../../text/lines.js";
import type { TokenRule } from "../ohm/matcher.js";
import type { Comment, Token } from "./tree.js";

const NO_COMMENTS: readonly Comment[] = [];
const SPACE = 0x20;
const COMMA = 0x2c;

/**
 * Creates tokens, and attaches to each token the comments that precede it in the source. Tokens
 * must be created in source order. `commentRule` is the grammar's `comment` rule.
 */
export class CommentAttacher {
  readonly comments: Comment[] = [];
  private previousEnd = 0;

  constructor(
    private readonly source: string,
    private readonly commentRule: TokenRule,
  ) {}

  readonly makeToken = (start: number, end: number): Token => {
    const text = this.source.slice(start, end);
    // The tree stores no commas, so a comment before a comma is attached to the next token.
    if (text === ",") return { text, start, end, comments: NO_COMMENTS };
    const comments = this.followsBlanks(start) ? NO_COMMENTS : this.commentsBefore(start);
    this.previousEnd = end;
    return { text, start, end, comments };
  };

  /** Makes an empty token at the end of the source, to hold the comments after the last token. */
  makeEndToken(): Token {
    return this.makeToken(this.source.length, this.source.length);
  }

  private followsBlanks(tokenStart: number): boolean {
    for (let at = this.previousEnd; at < tokenStart; at++) {
      const code = this.source.charCodeAt(at);
      if (code > SPACE && code !== COMMA) return false;
    }
    return true;
  }

  /** Collects the comments since the last token. Only blanks and commas can lie between them. */
  private commentsBefore(tokenStart: number): Comment[] {
    const { source, previousEnd } = this;
    const comments: Comment[] = [];
    const isFirstToken = previousEnd === 0;
    let startsLine = false;
    for (let start = previousEnd; start < tokenStart;) {
      const end = this.commentRule(source, start);
      if (end < 0) {
        const char = source[start++];
        if (char === "\n" || char === "\r") startsLine = true;
        if (char === ",") startsLine = false;
        continue;
      }
      const text = trimBlanksEnd(source.slice(start, end));
      const ownLine = isFirstToken || startsLine;
      const comment = { text, ownLine, start, end: start + text.length };
      comments.push(comment);
      this.comments.push(comment);
      startsLine = false;
      start = end;
    }
    return comments;
  }
}
