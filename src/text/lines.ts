// As in YAML, a line ends with LF, CRLF or CR. A byte-order mark is not part of the first line.

/** Lines and columns count from 1. Columns are measured in UTF-16 code units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export const BOM = "\uFEFF";

/** Replaces a leading byte-order mark with a space, so that all offsets stay the same. */
export const blankOutBom = (text: string): string => text.replace(/^\uFEFF/, " ");

export const LINE_BREAK = /\r\n|\r|\n/g;

const isBreak = (char: string | undefined): boolean => char === "\n" || char === "\r";
const textStart = (text: string): number => (text.startsWith(BOM) ? 1 : 0);

export function lineStart(text: string, offset: number): number {
  const first = textStart(text);
  while (offset > first && !isBreak(text[offset - 1])) offset--;
  return offset;
}

/** Returns the offset of the line break that ends the line at `offset`, or the end of the text. */
export function lineEnd(text: string, offset: number): number {
  while (offset < text.length && !isBreak(text[offset])) offset++;
  return offset;
}

export function nextLineStart(text: string, offset: number): number {
  const end = lineEnd(text, offset);
  return Math.min(text.length, end + (text.startsWith("\r\n", end) ? 2 : 1));
}

/** Returns the column of an offset in its line, counting from 0. */
export const columnAt = (text: string, offset: number): number => offset - lineStart(text, offset);

export const startsItsLine = (text: string, offset: number): boolean => {
  while (text[offset - 1] === " " || text[offset - 1] === "\t") offset--;
  return offset <= textStart(text) || isBreak(text[offset - 1]);
};

/** Returns the line break used at `offset`: that of its line, else of the line before, else LF. */
export function lineBreakAt(text: string, offset: number): string {
  const end = lineEnd(text, offset);
  if (end < text.length) return text.slice(end, nextLineStart(text, end));
  const start = lineStart(text, offset);
  return /\r\n$|\r$/.exec(text.slice(Math.max(0, start - 2), start))?.[0] ?? "\n";
}

/** Trims trailing blanks. `trimEnd` would also trim non-breaking spaces, which YAML treats as text. */
export function trimBlanksEnd(text: string): string {
  let end = text.length;
  while (end > 0 && " \t\r\n".includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** Returns the index of the last number in `sorted` that is at most `offset`, or -1 if none is. */
export function lastIndexAtOrBefore(sorted: readonly number[], offset: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export class LineIndex {
  private readonly starts: number[];

  constructor(private readonly text: string) {
    this.starts = [textStart(text)];
    for (const match of text.matchAll(LINE_BREAK)) this.starts.push(match.index + match[0].length);
  }

  positionAt(offset: number): Position {
    const index = Math.max(0, lastIndexAtOrBefore(this.starts, offset));
    return { line: index + 1, column: Math.max(0, offset - (this.starts[index] ?? 0)) + 1 };
  }

  lineText(line: number): string {
    const start = this.starts[line - 1] ?? this.text.length;
    return this.text.slice(start, lineEnd(this.text, start));
  }
}
