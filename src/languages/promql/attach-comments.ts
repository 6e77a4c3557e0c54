import { trimBlanksEnd } from "../../text/lines.js";
import type { TokenRule } from "../ohm/matcher.js";
import type { Comment, Token } from "./tree.js";

const NO_COMMENTS: readonly Comment[] = [];
const SPACE = 0x20;
const COMMA = 0x2c;

/**
 * Gives each token that the parser has matched the comments that it skipped in front of it. Tokens
 * must come in source order. `commentRule` is the `comment` of the grammar in use.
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
    // The tree holds no commas, so the comments in front of one go to the next token.
    if (text === ",") return { text, start, end, comments: NO_COMMENTS };
    const comments = this.followsBlanks(start) ? NO_COMMENTS : this.commentsBefore(start);
    this.previousEnd = end;
    return { text, start, end, comments };
  };

  /** An empty token, which holds the last comments. */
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

  /** Between two tokens stand only blanks, commas and comments. */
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
      const comment = {
        text,
        ownLine: isFirstToken || startsLine,
        start,
        end: start + text.length,
      };
      comments.push(comment);
      this.comments.push(comment);
      startsLine = false;
      start = end;
    }
    return comments;
  }
}
