import type { Span } from "../../text/edits.js";
import { lineStart } from "../../text/lines.js";
import { unicodeEscape } from "../../text/words.js";

/** Matches characters that YAML can only write as escapes, including those that YAML 1.1 takes for line breaks. */
// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /[\0-\x08\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff\p{Surrogate}\u2028\u2029]/u;

/** Matches plain text that YAML 1.1 or 1.2 may read as a null, a boolean, a number, a date or a merge key. */
const NOT_A_STRING =
  /^(?:~|null|y|n|yes|no|on|off|true|false|=|<<|[-+]?\.(?:inf|nan)|[-+]?0[xob][\da-f_]+|[-+]?[\d._][\d._:]*(?:e[-+]?\d+)?|[-+]?e[-+]?\d+|\d{4}-\d\d?-\d\d?(?:[t \t].*)?)$/i;

export const needsEscapes = (value: string): boolean => NEEDS_ESCAPE.test(value);

const STARTS_WITH_SYNTAX = /^(?:[\s,[\]{}#&*!|>'"%@`?:]|-(?:\s|--|$)|\.\.\.)/;
const ENDS_PLAIN_SCALAR = /[\s:]$|:\s|\s#|\t/;

const isPlainSafe = (value: string): boolean =>
  value !== "" && ![STARTS_WITH_SYNTAX, ENDS_PLAIN_SCALAR, NOT_A_STRING].some((p) => p.test(value));

export function escapeDoubleQuoted(value: string): string {
  return JSON.stringify(value).slice(1, -1).replace(new RegExp(NEEDS_ESCAPE, "gu"), unicodeEscape);
}

/** Writes a value on one line: plain if that is safe, else in single quotes, else in double quotes. */
export function inlineScalar(value: string): string {
  if (needsEscapes(value) || value.includes("\n")) return `"${escapeDoubleQuoted(value)}"`;
  return isPlainSafe(value) ? value : `'${value.replaceAll("'", "''")}'`;
}

function chompingOf(value: string): "-" | "+" | "" {
  if (!value.endsWith("\n")) return "-";
  return value.endsWith("\n\n") || value === "\n" ? "+" : "";
}

/** Writes a value as a `|` block, whose lines are indented `step` columns more than the key. */
export function blockScalar(
  value: string,
  keyColumn: number,
  step: number,
): { header: string; lines: string[] } {
  const indicator = /^\n*[ \t]/.test(value) ? String(step) : "";
  const indent = " ".repeat(keyColumn + step);
  const lines = (value.endsWith("\n") ? value.slice(0, -1) : value).split("\n");
  return {
    header: `|${indicator}${chompingOf(value)}`,
    lines: lines.map((line) => line && indent + line),
  };
}

/** Returns the indentation of the block mapping that has this key, ignoring an anchor or tag before it. */
export function blockColumn(text: string, key: Span): number {
  return (
    /^(?: *-(?= ))* */.exec(text.slice(lineStart(text, key.start), key.start))?.[0].length ?? 0
  );
}
