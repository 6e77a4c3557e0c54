import type { YamlComment } from "./tree.js";

// The lexer of the `yaml` package is a stack of generators, which would cost a fifth of a whole
// run. This lexer knows only the everyday forms of each token, and gives up at anything else.

/** The scanner throws this error at YAML that it leaves to the `yaml` package. */
export const UNCOMMON = new Error("uncommon YAML");

export function giveUp(): never {
  throw UNCOMMON;
}

/** Punctuation is its own kind. A block scalar's header and lines are together one `block` token. */
export type TokenKind =
  | "plain"
  | "single"
  | "double"
  | "block"
  | "anchor"
  | "alias"
  | "---"
  | "-"
  | ":"
  | ","
  | "{"
  | "}"
  | "["
  | "]"
  | "end";

const SPACES = / */y;
const COMMENT = /#[^\r\n]*/y;
const DOCUMENT_MARKER = /(?:---|\.\.\.)(?![^ \t\r\n])/y;
const SINGLE_QUOTED = /'[^']*(?:''[^']*)*'(?!')/y;
const DOUBLE_QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"/y;
const BLOCK_HEADER = /[|>]-?(?= *\r?\n| +#)/y;
const ANCHOR = /&[\w-]+(?=[ \r\n])/y;
const ALIAS = /\*[\w-]+(?![^ \r\n,\]}])/y;
const BLANK_LINES = /(?: *\r?\n)*/y;
const PLAIN_START = /[^-?:,[\]{}#&*!|>'"%@`\t]|[-:][^ \t\r\n,[\]{}]/y;
/** Matches one line of a plain scalar, which ends before `: `, ` #` and spaces at the line's end. */
const PLAIN_LINE = /(?:[^ \t\r\n:]+|:(?=[^ \t\r\n])| +(?=[^ \t\r\n:#]|:[^ \t\r\n]))*/y;
/** Matches a plain scalar inside `[ ]` or `{ }`, where a bracket or a comma ends it too. */
const PLAIN_IN_FLOW =
  /(?:[^ \t\r\n:,[\]{}]+|:(?=[^ \t\r\n,[\]{}])| +(?=[^ \t\r\n:#,[\]{}]|:[^ \t\r\n,[\]{}]))*/y;

/** Steps through the tokens of everyday YAML. It skips white space and collects the comments. */
export class TokenCursor {
  readonly comments: YamlComment[] = [];
  kind: TokenKind = "end";
  /** The current token's text. For a block scalar, this is the lines below the header. */
  source = "";
  /** The header of the most recent block scalar, such as `|-`. */
  header = "";
  start = 0;
  end = 0;
  column = 0;
  startsLine = true;

  private lineStart = 0;
  private isLineBlank = true;
  private openBrackets = 0;
  /** The column of the most recent key or dash. A value's continuation lines must be indented further. */
  private ownerColumn = -1;

  constructor(private readonly text: string) {
    this.advance();
  }

  /** This is a method because TypeScript would keep a narrowed `kind` across calls of `advance`. */
  is(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  advance(): void {
    const previousColumn = this.column;
    this.start = this.skipBlanks(this.end);
    this.column = this.start - this.lineStart;
    this.startsLine = this.isLineBlank || this.start === this.text.length;
    this.isLineBlank = false;
    this.end = this.start;
    this.kind = this.readToken();
    if (this.kind === "---") this.ownerColumn = -1;
    if (this.kind === "-") this.ownerColumn = this.column;
    if (this.kind === ":" && this.openBrackets === 0) this.ownerColumn = previousColumn;
    if (this.kind !== "block") this.source = this.text.slice(this.start, this.end);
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

  private skipBlanks(from: number): number {
    let at = from;
    for (;;) {
      const char = this.text[at];
      if (char === " " || char === "\r") at++;
      else if (char === "\n") this.startLine(++at);
      else if (char === "#") at = this.readComment(at);
      else return at;
    }
  }

  private startLine(offset: number): void {
    this.lineStart = offset;
    this.isLineBlank = true;
  }

  private readComment(start: number): number {
    if (!this.isLineBlank && this.text[start - 1] !== " ") giveUp();
    const end = this.endOf(COMMENT, start);
    this.comments.push({ text: this.text.slice(start, end), start, end });
    return end;
  }

  private readToken(): TokenKind {
    const char = this.text[this.start];
    if (char === undefined) return "end";
    if (this.column === 0 && this.take(DOCUMENT_MARKER)) return char === "-" ? "---" : giveUp();
    if (this.openBrackets > 0 && this.startsLine) this.checkIndentInFlow(char);
    switch (char) {
      case "[":
      case "{":
      case "]":
      case "}":
      case ",":
        return this.readFlowIndicator(char);
      case "'":
        return this.readQuoted("single", SINGLE_QUOTED);
      case '"':
        return this.readQuoted("double", DOUBLE_QUOTED);
      case "|":
      case ">":
        return this.readBlock();
      case "&":
        return this.take(ANCHOR) ? "anchor" : giveUp();
      case "*":
        return this.take(ALIAS) ? "alias" : giveUp();
      case "-":
      case ":":
        return this.readDashOrColon(char);
      default:
        return this.readPlain();
    }
  }

  private readDashOrColon(char: "-" | ":"): TokenKind {
    const next = this.text[this.start + 1] ?? " ";
    if (next !== " " && next !== "\n" && next !== "\r") return this.readPlain();
    this.end++;
    return char;
  }

  private checkIndentInFlow(char: string): void {
    const isLastCloser = this.openBrackets === 1 && (char === "]" || char === "}");
    if (this.column < this.ownerColumn + (isLastCloser ? 0 : 1)) giveUp();
  }

  private readFlowIndicator(char: "[" | "{" | "]" | "}" | ","): TokenKind {
    if (char === "[" || char === "{") this.openBrackets++;
    else if (this.openBrackets === 0) giveUp();
    else if (char !== ",") this.openBrackets--;
    this.end++;
    return char;
  }

  private readQuoted(kind: TokenKind, pattern: RegExp): TokenKind {
    if (!this.take(pattern)) giveUp();
    const source = this.text.slice(this.start, this.end);
    if (!source.includes("\n")) return kind;
    for (const [, indent = ""] of source.matchAll(/\n( *)(?=[^ \r\n])/g))
      if (indent.length <= Math.max(this.ownerColumn, 0)) giveUp();
    return kind;
  }

  private readPlain(): TokenKind {
    const char = this.text.charAt(this.start);
    const isLetter = char >= "a" && char <= "z";
    if (!isLetter && this.endOf(PLAIN_START, this.start) === this.start) giveUp();
    if (this.openBrackets > 0) return this.take(PLAIN_IN_FLOW) ? "plain" : giveUp();
    this.take(PLAIN_LINE);
    while (this.text[this.end] !== ":") {
      const nextLine = this.endOf(BLANK_LINES, this.end);
      if (nextLine === this.end) break;
      if (this.ownerColumn < 0) giveUp();
      const content = this.endOf(SPACES, nextLine);
      if (content - nextLine <= this.ownerColumn || this.text[content] === "#") break;
      const end = this.endOf(PLAIN_LINE, content);
      if (end === content) break;
      this.end = end;
    }
    return "plain";
  }

  private readBlock(): TokenKind {
    const { text } = this;
    if (this.openBrackets > 0 || !this.take(BLOCK_HEADER)) giveUp();
    this.header = text.slice(this.start, this.end);
    const afterHeader = this.endOf(SPACES, this.end);
    if (text[afterHeader] === "#") this.readComment(afterHeader);
    const firstLine = text.indexOf("\n", afterHeader) + 1;
    if (firstLine === 0) giveUp();
    this.end = this.endOfBlock(firstLine);
    this.source = text.slice(firstLine, this.end);
    this.startLine(this.end);
    return "block";
  }

  /** Finds the end of a block scalar's last non-blank line. Its first such line sets the indentation. */
  private endOfBlock(firstLine: number): number {
    const { text } = this;
    let line = this.endOf(BLANK_LINES, firstLine);
    const indent = this.endOf(SPACES, line) - line;
    if (indent <= this.ownerColumn || line + indent === text.length) giveUp();
    let end = line;
    while (line < text.length) {
      const content = this.endOf(SPACES, line);
      const nextLine = text.indexOf("\n", content) + 1 || text.length;
      const isBlank = text[content] === "\n" || text[content] === "\r";
      if (content === text.length) giveUp();
      if (!isBlank && content - line < indent) break;
      if (!isBlank || content - line > indent) end = nextLine;
      line = nextLine;
    }
    return end;
  }
}
