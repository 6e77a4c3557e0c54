import { SourceError, spanAt } from "../../text/diagnostic.js";
import { BOM } from "../../text/lines.js";
import { findBlockLines, type BlockLines } from "./block-scalar.js";
import type { YamlComment } from "./tree.js";

// This lexer splits a text where Go's YAML parser splits it, which is not always where YAML 1.2
// does. It is also several times faster than the lexer of the `yaml` package.

/** Throws the error for a place that Go's YAML parser refuses. */
export function refuse(offset: number, message: string): never {
  throw new SourceError(message, spanAt(offset, 1), "yaml");
}

/** Punctuation is its own kind. A block scalar's header and lines are together one `block` token. */
export type TokenKind =
  | ("plain" | "single" | "double" | "block")
  | ("anchor" | "alias" | "tag" | "directive")
  | ("---" | "..." | "-" | "?" | ":" | "," | "{" | "}" | "[" | "]")
  | "end";

/** Matches the line breaks of YAML 1.1 other than LF and CRLF: a lone CR, NEL, U+2028 and U+2029. */
export const RARE_LINE_BREAK = /\r(?!\n)|[\x85\u2028\u2029]/g;
const BLANKS = /[ \t]*/y;
const WHITE_SPACE = /[ \t\r\n]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const DOCUMENT_MARKER = /(?:---|\.\.\.)(?![^ \t\r\n])/y;
const MARKER_ON_LATER_LINE = /\n(?:---|\.\.\.)[ \t\r\n]/;
const DIRECTIVE = /%[^\r\n#]*/y;
const BLOCK_HEADER = /[|>](?:[-+][1-9]?|[1-9][-+]?)?(?=[ \t]*(?:[#\r\n]|$))/y;
const ANCHOR_OR_ALIAS = /[&*][\w-]+(?![^ \t\r\n?:,\]}%@`])/y;
const TAG = /!(?:<[-\w;/?:@&=+$,.!~*'()[\]%]+>|[-\w;/?:@&=+$,.!~*'()[\]%]*)(?![^ \t\r\n])/y;
/** Matches what ends a line of a plain scalar: `: `, ` #` or a line break. */
const PLAIN_END = /[\r\n]|:(?![^ \t\r\n])|[ \t]#|$/g;
/** Inside `[ ]` or `{ }`, a bracket, a comma or a question mark ends a plain scalar too. */
const PLAIN_END_IN_FLOW = /[\r\n,?[\]{}]|:(?![^ \t\r\n])|[ \t]#|$/g;
/** Go looks this many characters past a comment for another one, and skips any tabs between them. */
const COMMENT_LOOKAHEAD = 512;

export const MISPLACED_TAB = "Prometheus refuses a tab at the start of a line; remove it";

const isBlank = (char: string | undefined): boolean => char === " " || char === "\t";
const endsWord = (char: string | undefined): boolean =>
  char === undefined || char === "\n" || char === "\r" || isBlank(char);

/** Steps through the tokens of a YAML text. It skips white space and collects the comments. */
export class TokenCursor {
  readonly comments: YamlComment[] = [];
  readonly templateActions: number[] = [];
  tabBeforeComment: number | undefined;
  kind: TokenKind = "end";
  /** The header and the lines of the most recent block scalar. */
  block: BlockLines = { header: "", indent: 0, start: 0, end: 0 };
  start = 0;
  end = 0;
  previousEnd = 0;
  column = 0;
  startsLine = true;
  /** A block mapping or list can start only at the start of a line, or after `-`, `?` or its `:`. */
  canStartCollection = true;
  /** The offset at which the line of the current token starts. */
  lineStart = 0;

  /** This is the file's text with LF for each rare line break, so offsets are the same in both. */
  private readonly text: string;
  private isLineBlank = true;
  private openBrackets = 0;
  /** The column of the most recent key or dash. A value's continuation lines must be indented further. */
  private ownerColumn = -1;
  /** The column of the most recent token that can start a key. */
  private keyColumn = 0;
  /** Go has skipped the white space before this offset as part of a scalar or comment, tabs included. */
  private tabsAllowedUntil = 0;

  constructor(source: string) {
    this.text = source.replace(RARE_LINE_BREAK, "\n");
    if (source.startsWith(BOM)) this.end = this.lineStart = BOM.length;
  }

  /** This is a method because TypeScript would keep a narrowed `kind` across calls of `advance`. */
  is(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  /** This is true outside `[ ]` and `{ }`. */
  get isInBlock(): boolean {
    return this.openBrackets === 0;
  }

  get source(): string {
    return this.text.slice(this.start, this.end);
  }

  advance(): void {
    const { kind } = this;
    const followsEntry = kind === "-" || kind === "?" || (kind === ":" && this.canStartCollection);
    this.previousEnd = this.end;
    this.start = this.end = this.skipBlanks(this.end, followsEntry);
    this.column = this.start - this.lineStart;
    this.startsLine = this.isLineBlank || this.start === this.text.length;
    this.canStartCollection = this.openBrackets === 0 && (this.startsLine || followsEntry);
    if (this.canStartCollection) this.keyColumn = this.column;
    this.isLineBlank = false;
    this.kind = this.readToken();
  }

  /** Returns the end of the pattern's match at `start`, or `start` itself when it does not match. */
  private endOf(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.text) ? pattern.lastIndex : start;
  }

  /** Extends the current token by a match of the pattern, and returns whether there was a match. */
  private take(pattern: RegExp): boolean {
    const { end } = this;
    this.end = this.endOf(pattern, end);
    return this.end > end;
  }

  private skipBlanks(from: number, followsEntry: boolean): number {
    let at = from;
    /** The end of the latest comment that can start a run of comment lines. */
    let commentEnd = -Infinity;
    for (;;) {
      const char = this.text[at];
      if (char === " " || char === "\r") at++;
      else if (char === "\n") this.startLine(++at);
      else if (char === "\t") this.checkTab(at++, followsEntry, commentEnd);
      else if (char !== "#") return at;
      else {
        at = this.readComment(at);
        if (this.isLineBlank || this.kind === "-") commentEnd = at;
      }
    }
  }

  /** Refuses a tab where it could count as indentation. */
  private checkTab(at: number, followsEntry: boolean, commentEnd: number): void {
    if (this.openBrackets > 0 || at < this.tabsAllowedUntil) return;
    if (!this.isLineBlank && !followsEntry) return;
    const next = this.endOf(this.isLineBlank ? WHITE_SPACE : BLANKS, at);
    const isSkipped = this.isLineBlank ? next - commentEnd < COMMENT_LOOKAHEAD : this.kind !== "-";
    if (this.text[next] !== "#" || !isSkipped) {
      const afterEntry = `Prometheus refuses a tab after "${this.kind}"; type a space`;
      refuse(at, this.isLineBlank ? MISPLACED_TAB : afterEntry);
    }
    this.tabBeforeComment ??= at;
    this.tabsAllowedUntil = next;
  }

  private startLine(offset: number): void {
    this.lineStart = offset;
    this.isLineBlank = true;
  }

  private readComment(start: number): number {
    const end = this.endOf(REST_OF_LINE, start);
    this.comments.push({ text: this.text.slice(start, end), start, end });
    return end;
  }

  private readToken(): TokenKind {
    const char = this.text[this.start];
    if (char === undefined) return "end";
    if (this.column === 0 && this.take(DOCUMENT_MARKER)) {
      this.ownerColumn = -1;
      return char === "-" ? "---" : "...";
    }
    switch (char) {
      case "[":
      case "{":
      case "]":
      case "}":
      case ",":
        return this.readFlowIndicator(char);
      case "'":
      case '"':
        return this.readQuoted(char);
      case "|":
      case ">":
        return this.openBrackets === 0 ? this.readBlock() : this.refuseFirstCharacter();
      case "&":
      case "*":
        if (this.take(ANCHOR_OR_ALIAS)) return char === "&" ? "anchor" : "alias";
        return refuse(
          this.start,
          'Prometheus takes only letters, digits, "-" and "_" in an anchor; rename it',
        );
      case "!":
        return this.take(TAG) ? "tag" : this.refuseFirstCharacter();
      case "%":
        return this.column === 0 && this.take(DIRECTIVE)
          ? "directive"
          : this.refuseFirstCharacter();
      case "@":
      case "`":
        return this.refuseFirstCharacter();
      case "-":
      case "?":
      case ":":
        return this.readEntryIndicator(char);
      default:
        return this.readPlain();
    }
  }

  private refuseFirstCharacter(): never {
    const char = this.text.charAt(this.start);
    refuse(this.start, `Prometheus refuses a value that starts with "${char}"; put it in quotes`);
  }

  private readEntryIndicator(char: "-" | "?" | ":"): TokenKind {
    const isInFlow = this.openBrackets > 0;
    const needsSpace = char === "-" || !isInFlow;
    if (needsSpace && !endsWord(this.text[this.start + 1])) return this.readPlain();
    if (!isInFlow) this.ownerColumn = this.keyColumn;
    this.end++;
    return char;
  }

  private readFlowIndicator(char: "[" | "{" | "]" | "}" | ","): TokenKind {
    const next = this.text[++this.end];
    if (char === "{" && (next === "{" || next === "%")) this.templateActions.push(this.start);
    if (char === "[" || char === "{") this.openBrackets++;
    else if (char !== "," && this.openBrackets > 0) this.openBrackets--;
    return char;
  }

  private readQuoted(quote: "'" | '"'): TokenKind {
    this.end = this.closingQuote(quote) + 1;
    const { source, start } = this;
    if (source.includes("\n")) {
      if (MARKER_ON_LATER_LINE.test(source)) refuse(start, "this quote is not closed");
      this.lineStart = start + source.lastIndexOf("\n") + 1;
    }
    return quote === "'" ? "single" : "double";
  }

  /** Searches without a regular expression, whose stack a scalar of megabytes would overflow. */
  private closingQuote(quote: "'" | '"'): number {
    const { text, start } = this;
    for (let at = text.indexOf(quote, start + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
      if (quote === "'") {
        if (text[at + 1] !== "'") return at;
        at++;
      } else {
        let backslashes = 0;
        while (text[at - backslashes - 1] === "\\") backslashes++;
        if (backslashes % 2 === 0) return at;
      }
    }
    return refuse(start, "this quote is not closed");
  }

  private readPlain(): TokenKind {
    const { text } = this;
    const lineEnd = this.openBrackets > 0 ? PLAIN_END_IN_FLOW : PLAIN_END;
    let content = this.start;
    let line = this.lineStart;
    for (;;) {
      lineEnd.lastIndex = content;
      let end = lineEnd.exec(text)?.index ?? text.length;
      if (end === content) return "plain";
      while (isBlank(text[end - 1])) end--;
      this.end = end;
      this.lineStart = line;
      for (content = end; content < text.length && endsWord(text[content]); content++) {
        if (text[content] === "\n") line = content + 1;
        else if (text[content] === "\t" && line > end && content - line <= this.ownerColumn)
          refuse(content, MISPLACED_TAB);
      }
      this.tabsAllowedUntil = content;
      if (line < end || text[content] === "#") return "plain";
      if (this.openBrackets === 0 && content - line <= this.ownerColumn) return "plain";
      if (content === line && this.endOf(DOCUMENT_MARKER, line) > line) return "plain";
    }
  }

  private readBlock(): TokenKind {
    const { text } = this;
    if (!this.take(BLOCK_HEADER)) this.refuseFirstCharacter();
    const afterHeader = this.endOf(BLANKS, this.end);
    if (text[afterHeader] === "#") this.readComment(afterHeader);
    const firstLine = text.indexOf("\n", afterHeader) + 1 || text.length;
    this.block = findBlockLines(text, this.source, firstLine, this.ownerColumn);
    if (this.block.tab !== undefined) refuse(this.block.tab, MISPLACED_TAB);
    this.end = this.block.end;
    this.startLine(this.end);
    return "block";
  }
}
