import type { Span } from "../../text/edits.js";
import { isBlockScalar, type YamlScalar } from "./tree.js";

/** The span holds the lines below a block scalar's header, such as `|-`. */
export interface BlockLines extends Span {
  readonly header: string;
  /** The number of spaces that YAML strips from each line. */
  readonly indent: number;
  /** The offset of a tab in the indentation, for which Go's YAML parser refuses the file. */
  readonly tab?: number;
}

/** Finds the lines of a block scalar. Empty lines at its end belong to it only if its header has `+`. */
export function findBlockLines(
  text: string,
  header: string,
  start: number,
  ownerColumn: number,
): BlockLines {
  const digit = /\d/.exec(header)?.[0];
  let isIndentKnown = digit !== undefined;
  let indent = digit ? Math.max(ownerColumn, 0) + Number(digit) : Math.max(ownerColumn + 1, 1);
  let end = start;
  for (let line = start; line < text.length;) {
    let content = line;
    while (text[content] === " ") content++;
    const column = content - line;
    const char = text[content];
    if (char === "\t" && (!isIndentKnown || column < indent))
      return { header, indent, start, end, tab: content };
    // Without a digit, the deepest line up to the first one with text sets the indentation.
    if (!isIndentKnown) indent = Math.max(indent, column);
    const isBlank = char === "\n" || char === "\r" || char === undefined;
    if (!isBlank && column < indent) break;
    isIndentKnown ||= !isBlank;
    line = text.indexOf("\n", content) + 1 || text.length;
    if (!isBlank || column > indent || header.includes("+")) end = line;
  }
  return { header, indent, start, end };
}

/** Matches lines that need more than the removal of their indentation, such as a line of spaces. */
const UNEVEN_LINES = /[\r\x85\u2028\u2029]|^ *\n|\n +\n|[^\n]$/;
const LINE = /([^\r\n\x85\u2028\u2029]*)(\r\n|[^]|$)/g;

/** Returns the value of a block scalar, as Go's YAML parser decodes it. */
export function blockValue(text: string, { header, indent, start, end }: BlockLines): string {
  const lines = text.slice(start, end);
  if ((header === "|" || header === "|-") && !UNEVEN_LINES.test(lines)) {
    const value = lines.slice(indent).replaceAll(`\n${lines.slice(0, indent)}`, "\n");
    return header === "|-" ? value.slice(0, -1) : value;
  }
  let value = "";
  /** The line break that ends the latest line with text, and those of the empty lines below it. */
  let lastBreak = "";
  let emptyLines = "";
  let wasFoldable = false;
  for (const [, line = "", ending = ""] of lines.matchAll(LINE)) {
    const content = line.slice(indent);
    const lineBreak = /^[\r\x85]/.test(ending) ? "\n" : ending;
    if (content === "") {
      emptyLines += lineBreak;
      continue;
    }
    const isFoldable = header.startsWith(">") && !/^[ \t]/.test(content);
    const folds = wasFoldable && isFoldable && lastBreak === "\n";
    value += (folds ? emptyLines || " " : lastBreak + emptyLines) + content;
    [lastBreak, emptyLines, wasFoldable] = [lineBreak, "", isFoldable];
  }
  if (header.includes("-")) return value;
  return value + lastBreak + (header.includes("+") ? emptyLines : "");
}

/** Returns true for a block scalar whose last line ends the file without a line break. */
export const isUnendedBlock = (scalar: YamlScalar): boolean =>
  isBlockScalar(scalar) &&
  scalar.end === scalar.source.length &&
  !/[\r\n]/.test(scalar.source.charAt(scalar.end - 1));

/**
 * Returns the value that a scalar would have if its file ended with a line break. Go's YAML parser
 * gives a `|` block at the very end of a file no final line break, but YAML 1.2 and Prettier do.
 */
export function valueIfFileEnded(scalar: YamlScalar): string {
  const { value, source, start } = scalar;
  if (!isUnendedBlock(scalar) || value === "" || value.endsWith("\n")) return value;
  return /^.\d?-/.test(source.slice(start, start + 3)) ? value : `${value}\n`;
}
