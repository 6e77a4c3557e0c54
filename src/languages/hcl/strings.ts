import { SourceError, spanAt } from "../../text/diagnostic.js";
import type { Word } from "./tree.js";

const ESCAPE = /\\(?:u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[^])/g;
const ESCAPED: Readonly<Record<string, string>> = {
  "\\n": "\n",
  "\\r": "\r",
  "\\t": "\t",
  '\\"': '"',
  "\\\\": "\\",
};

export function stringValue({ text, start }: Word): string {
  const decoded = text.replace(ESCAPE, (escape, index: number) => {
    if (escape.length > 2) return String.fromCodePoint(parseInt(escape.slice(2), 16));
    const char = ESCAPED[escape];
    if (char !== undefined) return char;
    const message = `invalid escape ${escape}; double the backslash`;
    throw new SourceError(message, spanAt(start + index, escape.length));
  });
  return decoded.slice(1, -1);
}

/** Matches a heredoc. It also matches strings and comments, so that a `<<` in them is skipped. */
const HEREDOC =
  /"(?:[^"\\\n]|\\.)*"|(?:#|\/\/).*|\/\*[^]*?(?:\*\/|$)|<<-?([\w-]+)\r?\n(?:[^]*?\n)??[ \t]*\1(?=\r?\n|$)/g;

/** Overwrites each heredoc with "<" characters, as a grammar cannot match its closing word. */
export const maskHeredocs = (source: string): string =>
  source.replace(HEREDOC, (text, closingWord?: string) =>
    closingWord ? "<".repeat(text.length) : text,
  );

export function heredocValue(word: Word): string {
  if (!word.text.includes("\n")) throw new SourceError("this heredoc has no closing word", word);
  const lines = word.text.split(/\r?\n/).slice(1, -1);
  const indents = lines.map((line) => line.search(/\S/)).filter((indent) => indent >= 0);
  const leastIndent = indents.reduce((a, b) => Math.min(a, b), Infinity);
  const margin = word.text.startsWith("<<-") ? leastIndent : 0;
  return lines.map((line) => `${line.slice(margin)}\n`).join("");
}
