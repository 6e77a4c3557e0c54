import { ContentError } from "../errors.js";
import type { RE2JS } from "re2js";
import { isValidUtf8, quoteString } from "../../../languages/promql/literals.js";
import { compileRegexp } from "../../../languages/promql/regexp.js";
import { expandReplacement } from "../../replacement.js";
import { checkLength, type Budget } from "../limits.js";
import { takes, type Functions } from "../values.js";

// Prometheus's functions on text.

/** Go maps one character to one character, so "ß" has no upper case. */
function mapCharacters(text: string, change: (char: string) => string): string {
  return text.replace(/[^]/gu, (char) => {
    if (!isValidUtf8(char)) return "\ufffd";
    const changed = change(char);
    return Array.from(changed).length === 1 ? changed : char;
  });
}

const toUpper = (text: string): string => mapCharacters(text, (char) => char.toUpperCase());

const toLower = (text: string): string =>
  mapCharacters(text.replaceAll("İ", "i"), (char) => char.toLowerCase());

/** A word goes on over digits, underscores and marks, and over one dot, colon or apostrophe. */
const UNICODE_WORD =
  /\p{Cased}(?:[.:'’‘·]?(?:(?![\p{Ideographic}\p{sc=Hiragana}])[\p{L}\p{Nd}\p{M}\p{Pc}\p{Cf}]))*/gu;

function titleByUnicodeWords(text: string): string {
  return text.replace(UNICODE_WORD, (word) =>
    word.replace(/^[^]/u, (first) => {
      const [initial = "", ...rest] = first.toUpperCase();
      return initial + rest.join("").toLowerCase();
    }),
  );
}

/** Here a word starts after white space, and after any ASCII punctuation but the underscore. */
const titleBySeparators = (text: string): string =>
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

function match(budget: Budget, pattern: string, text: string): boolean {
  const regexp = compile(pattern, budget, "");
  budget.spend(searchCost(regexp, text.length));
  return regexp.matcher(text).find();
}

function replaceAll(budget: Budget, pattern: string, replacement: string, text: string): string {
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
      result +=
        text.slice(previousEnd, start) +
        expandReplacement(replacement, regexp, matcher, checkLength);
    checkLength(result.length);
    previousEnd = end;
    const nextCharacter = from + ((text.codePointAt(from) ?? 0) > 0xffff ? 2 : 1);
    from = Math.max(end, nextCharacter);
  }
  return result + text.slice(previousEnd);
}

export const textFunctions = (target: 2 | 3, budget: Budget): Functions => ({
  toUpper: takes(["string"], toUpper),
  toLower: takes(["string"], toLower),
  title: takes(["string"], target === 3 ? titleByUnicodeWords : titleBySeparators),
  match: takes(["string", "string"], match.bind(undefined, budget)),
  reReplaceAll: takes(["string", "string", "string"], replaceAll.bind(undefined, budget)),
});
