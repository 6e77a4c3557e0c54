import type { Span } from "../../text/edits.js";
import { lineEnd, nextLineStart } from "../../text/lines.js";
import { isBlockScalar, type ScalarStyle, type YamlScalar } from "./tree.js";

const ESCAPES: Readonly<Record<string, string>> = {
  ...{ 0: "\0", a: "\x07", b: "\b", t: "\t", n: "\n", v: "\v", f: "\f", r: "\r", e: "\x1b" },
  ...{ N: "\u0085", _: "\u00a0", L: "\u2028", P: "\u2029" },
};

const BREAKS = String.raw`\r\n\x85\u2028\u2029`;
const LINE_BREAK = new RegExp(String.raw`\r\n|[${BREAKS}]`, "g");
const BLANKS = String.raw`[ \t${BREAKS}]+`;
/** Splits a scalar into single characters, escapes and runs of white space. */
const PIECES: Readonly<Record<string, RegExp>> = {
  plain: new RegExp(`${BLANKS}|[^]`, "g"),
  single: new RegExp(`${BLANKS}|''|[^]`, "g"),
  double: new RegExp(
    String.raw`${BLANKS}|\\(?:[${BREAKS}][ \t${BREAKS}]*|x..|u.{4}|U.{8}|[^])|[^]`,
    "g",
  ),
};

function decodePiece(piece: string): string {
  if (piece.length === 1 && !"\n\r\x85".includes(piece)) return piece;
  if (piece === "''") return "'";
  const isEscape = piece.startsWith("\\");
  // YAML 1.1 turns every line break into LF, but for U+2028 and U+2029, which it never folds either.
  const breaks = piece
    .match(LINE_BREAK)
    ?.join("")
    .replace(/\r\n?|\x85/g, "\n");
  if (breaks && isEscape) return breaks.slice(1);
  if (breaks) return breaks.startsWith("\n") ? breaks.slice(1) || " " : breaks;
  if (!isEscape) return piece;
  const codePoint = parseInt(piece.slice(2), 16);
  if (codePoint <= 0x10ffff) return String.fromCodePoint(codePoint);
  return ESCAPES[piece.charAt(1)] ?? piece.charAt(1);
}

/** Decodes a plain or quoted scalar, with the offset in `raw` of each character and of the end. */
export function decodeQuoted(
  raw: string,
  style: ScalarStyle,
): { value: string; offsets: number[] } {
  const quoteLength = style === "plain" ? 0 : 1;
  const body = raw.slice(quoteLength, raw.length - quoteLength);
  const offsets: number[] = [];
  let value = "";
  for (const { 0: piece, index } of body.matchAll(PIECES[style] as RegExp)) {
    const decoded = decodePiece(piece);
    for (let i = 0; i < decoded.length; i++)
      offsets.push(quoteLength + index + (decoded === piece ? i : 0));
    value += decoded;
  }
  offsets.push(quoteLength + body.length);
  return { value, offsets };
}

/** Returns the number of spaces that YAML strips from each line of a block scalar. */
export function blockIndent(text: string, scalar: YamlScalar): number {
  const indentOf = (lines: string): number => {
    const first = lines.search(/[^ \r\n]/);
    return first - 1 - Math.max(lines.lastIndexOf("\n", first), lines.lastIndexOf("\r", first));
  };
  const body = text.slice(nextLineStart(text, scalar.start), scalar.end);
  return Math.max(0, indentOf(body) - indentOf(scalar.value));
}

/** Returns the file offset of each character in a block's value. A line break maps to the end of its line. */
function blockOffsets(text: string, scalar: YamlScalar): number[] {
  const indent = blockIndent(text, scalar);
  const offsets: number[] = [];
  let previousEnd = lineEnd(text, scalar.start);
  for (let at = nextLineStart(text, previousEnd); at < scalar.end; at = nextLineStart(text, at)) {
    const line = text.slice(at + indent, lineEnd(text, at));
    const found = line === "" ? -1 : scalar.value.indexOf(line, offsets.length);
    if (found < 0) continue;
    while (offsets.length < found) offsets.push(previousEnd);
    for (let i = 0; i < line.length; i++) offsets.push(at + indent + i);
    previousEnd = at + indent + line.length;
  }
  while (offsets.length <= scalar.value.length) offsets.push(previousEnd);
  return offsets;
}

const offsetCache = new WeakMap<YamlScalar, readonly number[]>();

/** Implements `LocatedText.sourceOffset`. All scalars share this one function. */
function sourceOffset(this: YamlScalar, offset: number): number {
  let offsets = offsetCache.get(this);
  if (!offsets) {
    const { source, start, end, style } = this;
    offsets = isBlockScalar(this)
      ? blockOffsets(source, this)
      : decodeQuoted(source.slice(start, end), style).offsets.map((relative) => start + relative);
    offsetCache.set(this, offsets);
  }
  return offsets[offset] ?? offsets.at(-1) ?? this.start;
}

export function newScalar(
  source: string,
  { start, end }: Span,
  style: ScalarStyle,
  value: string,
  tag?: string,
): YamlScalar {
  return { kind: "scalar", style, value, tag, source, start, end, sourceOffset };
}
