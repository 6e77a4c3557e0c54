import { ContentError } from "../errors.js";
import type { Matcher, RE2JS } from "re2js";
import { isValidUtf8, quoteString } from "../../../languages/promql/literals.js";
import { compileRegexp } from "../../../languages/promql/regexp.js";
import { checkLength, type Budget } from "../limits.js";

// Prometheus's functions on text.

/** Go maps one character to one character, so "ß" has no upper case. */
function mapCharacters(text: string, change: (char: string) => string): string {
  return text.replace(/[^]/gu, (char) => {
    if (!isValidUtf8(char)) return "\ufffd";
    const changed = change(char);
    return Array.from(changed).length === 1 ? changed : char;
  });
}

export const toUpper = (text: string): string => mapCharacters(text, (char) => char.toUpperCase());

export const toLower = (text: string): string =>
  mapCharacters(text.replaceAll("İ", "i"), (char) => char.toLowerCase());

/** A word goes on over digits, underscores and marks, and over one dot, colon or apostrophe. */
const UNICODE_WORD =
  /\p{Cased}(?:[.:'’‘·]?(?:(?![\p{Ideographic}\p{sc=Hiragana}])[\p{L}\p{Nd}\p{M}\p{Pc}\p{Cf}]))*/gu;

export function titleByUnicodeWords(text: string): string {
  return text.replace(UNICODE_WORD, (word) =>
    word.replace(/^[^]/u, (first) => {
      const [initial = "", ...rest] = first.toUpperCase();
      return initial + rest.join("").toLowerCase();
    }),
  );
}

/** Here a word starts after white space, and after any ASCII punctuation but the underscore. */
export const titleBySeparators = (text: string): string =>
  text.replace(/(?<=^|[\0-/:-@[-^`{-\x7f\s])\p{L}/gu, toUpper);

function compile(pattern: string, budget: Budget, errorPrefix: string): RE2JS {
  budget.spend(pattern.length * 100);
  const regexp = compileRegexp(pattern);
  if (typeof regexp !== "string") return regexp;
  throw new ContentError(`${errorPrefix}error parsing regexp: ${regexp}`, {
    kind: "invalidRegexp",
  });
}

/** In the worst case, a search runs every instruction of the pattern on every character. */
const searchCost = (regexp: RE2JS, characters: number): number =>
  (regexp.programSize() * characters) / 2;

export function match(pattern: string, text: string, budget: Budget): boolean {
  const regexp = compile(pattern, budget, "");
  budget.spend(searchCost(regexp, text.length));
  return regexp.matcher(text).find();
}

/** `$1x` names the group "1x", not group 1. A group that does not exist is empty. */
function fillIn(replacement: string, regexp: RE2JS, matcher: Matcher): string {
  const names = regexp.namedGroups();
  let length = 0;
  return replacement.replace(
    /\$(?:\$|([\p{L}\p{Nd}_]+)|\{([\p{L}\p{Nd}_]+)\})/gu,
    (_, bare?: string, braced?: string) => {
      const name = bare ?? braced;
      if (name === undefined) return "$";
      const group = /^(?:0|[1-9]\d*)$/.test(name) ? Number(name) : names[name];
      if (typeof group !== "number" || group > regexp.groupCount()) return "";
      const text = matcher.group(group) ?? "";
      length += text.length;
      checkLength(length);
      return text;
    },
  );
}

export function replaceAll(
  pattern: string,
  replacement: string,
  text: string,
  budget: Budget,
): string {
  const shown = /[`\n]/.test(pattern) ? quoteString(pattern) : `\`${pattern}\``;
  const regexp = compile(pattern, budget, `regexp: Compile(${shown}): `);
  const matcher = regexp.matcher(text);
  let result = "";
  let previousEnd: number | undefined;
  for (let from = 0; from <= text.length;) {
    budget.spend(searchCost(regexp, text.length - from) + replacement.length);
    if (!matcher.find(from)) break;
    const [start, end] = [matcher.start(), matcher.end()];
    // An empty match right after another match does not count.
    if (end !== previousEnd)
      result += text.slice(previousEnd, start) + fillIn(replacement, regexp, matcher);
    checkLength(result.length);
    previousEnd = end;
    const nextCharacter = from + ((text.codePointAt(from) ?? 0) > 0xffff ? 2 : 1);
    from = Math.max(end, nextCharacter);
  }
  return result + text.slice(previousEnd);
}
