import { tokens } from "../../generated/promql.js";
import { SourceError, spanAt } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { trimBlanksEnd } from "../../text/lines.js";
import { listOf, quote } from "../../text/words.js";
import type { Failure } from "../ohm/matcher.js";
import { codeOf } from "./lexemes.js";

/** Lists characters that word processors substitute for ASCII, with a description and advice. */
const PASTED_CHARACTERS: readonly (readonly [RegExp, string, string])[] = [
  [/[\u00A0\u2007\u202F]/, "a non-breaking space", "use an ordinary space"],
  [/[\u2018-\u201F\u00AB\u00BB]/, "a curly quote", "use a straight quote"],
  [/[\u2010-\u2015\u2212]/, "a typographic dash", 'use "-"'],
  [/[\u200B-\u200F\u2060\uFEFF\u00AD]/, "an invisible character", "remove it"],
  [/\p{Zs}/u, "a typographic space", "use an ordinary space"],
  [/\p{M}/u, "a combining mark", 'quote such a name, as in {"température"}'],
];

const OPERAND_ENDS = ['","', '":"', '")"', '"]"', "end of input"];
const RESERVED = /^(?:bool|on|ignoring|group_left|group_right|atan2)$/i;
const ESCAPE = /\\(?:[0-7]{3}|x[\da-f]{2}|u[\da-f]{4}|U[\da-f]{8}|[^])/gi;

/** A dialect customises the text of its syntax errors through these fields. */
export interface Wording {
  /** Shortens the list of tokens that the parser expected to the ones worth showing to a user. */
  readonly summarise: (expected: readonly string[]) => string[];
  /** This advice is shown for an invalid token that starts with a digit, such as `5min`. */
  readonly numberAdvice: string;
  /** This advice is shown for a single-quoted string, in a dialect that has no such strings. */
  readonly singleQuoteAdvice?: string;
  /** Returns advice for a word that was read as a function name but has no `(` after it. */
  readonly bareWordAdvice?: (word: string) => string | undefined;
}

export const PROMQL_WORDING: Wording = {
  summarise,
  numberAdvice: "a duration is whole numbers with the units ms, s, m, h, d, w or y, as in 1h30m",
};

function lastWordBefore(source: string, offset: number): Span | undefined {
  const before = trimBlanksEnd(source.slice(0, offset));
  const start = before.search(/(?<!\w)\w+$/);
  return start < 0 ? undefined : { start, end: before.length };
}

const isString = (text: string): boolean => tokens.string(text, 0) === text.length;

/** Turns the parser's failure into an error message for the user, with a hint where possible. */
export function syntaxError(
  source: string,
  { offset: failedAt, expected }: Failure,
  wording = PROMQL_WORDING,
): SourceError {
  // A negative lookahead (`~x`) fails before the white space and lists no expected token.
  const offset = expected.length === 0 ? tokens.spaces(source, failedAt) : failedAt;
  const wanted = listOf(wording.summarise(expected)) || "something else";
  const bareWord = expected.join() === '"("' ? lastWordBefore(source, offset) : undefined;
  const advice = bareWord && wording.bareWordAdvice?.(source.slice(bareWord.start, bareWord.end));
  if (advice) return new SourceError(advice, bareWord);
  if (offset >= source.length) {
    const end = trimBlanksEnd(codeOf(source)).length;
    const message =
      end === 0 ? "the expression is empty" : `expected ${wanted}, but the expression ends here`;
    return new SourceError(message, spanAt(end));
  }
  const rest = source.slice(offset);
  const found = /^(?:[\p{L}\w.]+|[=!<>~|&]+|[^])/u.exec(rest)?.[0] ?? "";
  const span = spanAt(offset, found.length);
  const pasted = describePasted(found);
  if (pasted) return new SourceError(pasted, span);
  if (found === "'" && wording.singleQuoteAdvice)
    return new SourceError(wording.singleQuoteAdvice, span);
  if (/["'`]/.test(found)) {
    const text = source.slice(offset, tokens.looseString(source, offset));
    const message = `expected ${wanted}, but found the string ${quote(text)}`;
    if (isString(text)) return new SourceError(message, spanAt(offset, text.length));
    return stringError(text, offset);
  }
  const takesNumber = expected.includes("a number") || expected.includes("a duration");
  const isBadNumber = takesNumber && /^\.?\d/.test(found);
  const hint = isBadNumber
    ? wording.numberAdvice
    : hintFor(found, expected, source.slice(0, offset));
  const message = `expected ${wanted}, but found ${quote(found)}`;
  return new SourceError(hint ? `${message}; ${hint}` : message, span);
}

/** Shortens a long list of expected tokens to a phrase such as "an expression" or "an operator". */
function summarise(expected: readonly string[]): string[] {
  const among = (...items: string[]): string[] => items.filter((item) => expected.includes(item));
  const reword = (item: string): string[] => {
    if (item === "end of input") return ["the end of the expression"];
    if (item === "a match operator") return ['"="', '"!="', '"=~"', '"!~"'];
    if (item === "a query bound") return ["start()", "end()"];
    return item === "a string" && !expected.includes("a label name") ? ["a quoted string"] : [item];
  };
  // Only the grammar of Prometheus 1.x rule files expects these keywords.
  const legacy = among("IF", "FOR", "LABELS", "ANNOTATIONS", "a rule");
  if (legacy.length > 0) return [...among("an operator"), ...legacy];
  if (expected.includes("a metric name")) return ["an expression", ...among('")"')];
  if (expected.includes("a duration")) return ["a duration such as 5m", ...among('"]"')];
  if (expected.includes("a label name")) return among("a label name", '"}"', '")"');
  if (expected.includes("an operator"))
    return among("an operator", ...OPERAND_ENDS).flatMap(reword);
  const words = expected.filter((item) => /^a (?!sign|modifier)/.test(item)).sort();
  const punctuation = expected.filter((item) => item.startsWith('"') && item !== '","');
  return [...words, ...among('","'), ...punctuation].flatMap(reword);
}

function describePasted(char: string): string | undefined {
  const codePoint = char.codePointAt(0) ?? 0;
  const known = PASTED_CHARACTERS.find(([pattern]) => codePoint > 0x7f && pattern.test(char));
  const name = `U+${codePoint.toString(16).toUpperCase().padStart(4, "0")}`;
  return known && `found ${known[1]} (${name}); ${known[2]}`;
}

function stringError(text: string, offset: number): SourceError {
  const mark = text.charAt(0);
  for (const { 0: escape, index } of mark === "`" ? [] : text.matchAll(ESCAPE)) {
    if (isString(mark + escape + mark)) continue;
    const message = `invalid escape ${escape} in a string; double the backslash, or use a \`raw string\``;
    return new SourceError(message, spanAt(offset + index, escape.length));
  }
  const curly = /[\u2018-\u201F]/.exec(text);
  if (curly)
    return new SourceError(describePasted(curly[0]) ?? "", spanAt(offset + curly.index, 1));
  return new SourceError(`this string has no closing ${mark}`, spanAt(offset, text.length));
}

function hintFor(found: string, expected: readonly string[], before: string): string | undefined {
  if (expected.includes("an operator")) {
    if (found === "=") return 'to compare, write "=="';
    if (found === "&&" || found === "||") return `write "${found === "&&" ? "and" : "or"}"`;
    if (/^(?:by|without)$/i.test(found)) return "only an aggregation such as sum() can group, once";
  }
  if (expected.includes("a metric name")) {
    if (/^group_(?:left|right)$/i.test(found)) return "it must follow on (…) or ignoring (…)";
    if (RESERVED.test(found)) return "this keyword cannot stand here";
    if (found === ")" && trimBlanksEnd(codeOf(before)).endsWith(","))
      return "remove the last comma";
  }
  return undefined;
}
