import { ContentError } from "../errors.js";
import type { RE2JS } from "re2js";
import { isValidUtf8, quoteString } from "../../../languages/promql/literals.js";
import { compileRegexp } from "../../../languages/promql/regexp.js";
import { expandReplacement } from "../../replacement.js";
import { checkLength, type Budget } from "../limits.js";
import { takes, type Functions } from "../values.js";

/** Applies a case change to each character, but as in Go never makes several: "ß" stays "ß". */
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

/** This pattern matches a word, which may contain digits, `_`, and single dots or apostrophes. */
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

/** Capitalizes each letter after white space or ASCII punctuation but `_`, as Prometheus 2 does. */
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

/** Estimates the work of a regexp search, which at worst runs every instruction per character. */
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
    // As in Go, an empty match directly after another match is not replaced.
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
