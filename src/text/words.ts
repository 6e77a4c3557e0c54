import { distance } from "fastest-levenshtein";

/** Joins items as in a sentence: "a", "a or b", "a, b or c". */
export function listOf(items: readonly string[], conjunction: "or" | "and" = "or"): string {
  const last = items.at(-1) ?? "";
  return items.length < 2 ? last : `${items.slice(0, -1).join(", ")} ${conjunction} ${last}`;
}

export const count = (amount: number, noun: string): string =>
  `${amount} ${noun}${amount === 1 ? "" : "s"}`;

const LONGEST_QUOTE = 80;

/** Quotes the user's text for a message, and shortens it if it is long. */
export function quote(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return short.includes('"') ? `\`${short}\`` : `"${short}"`;
}

const lettersOf = (word: string): string => word.split("").sort().join("");

/** Returns the name with the least edit distance. On a tie, a name with the same letters wins. */
function nearestTo(typed: string, names: readonly string[]): string {
  const scores = names
    .map((name) => name.toLowerCase())
    .map((name) => distance(typed, name) + distance(lettersOf(typed), lettersOf(name)) / 1000);
  return names[scores.indexOf(scores.reduce((a, b) => Math.min(a, b)))] ?? "";
}

/** Returns the advice that ends an error about an unknown name, such as `did you mean "for"?`. */
export function suggest(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return "remove it";
  const typed = name.slice(0, LONGEST_QUOTE).toLowerCase();
  const nearest = nearestTo(typed, valid);
  const isNear = distance(typed, nearest.toLowerCase()) <= nearest.length / 2;
  if (isNear) return `did you mean ${quote(nearest)}?`;
  return valid.length <= 8
    ? `expected ${listOf(valid.map(quote))}`
    : `expected one of ${valid.length} names, such as ${aFewOf(valid, "or")}`;
}

const EXAMPLES_SHOWN = 3;

/** Quotes the first few names as examples, for a message about a name that is near none of them. */
export const aFewOf = (names: readonly string[], conjunction: "or" | "and"): string =>
  listOf(names.slice(0, EXAMPLES_SHOWN).map(quote), conjunction);

/** Returns the `\uXXXX` escape with which JSON and YAML write a UTF-16 code unit. */
export const unicodeEscape = (char: string): string =>
  `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;

export const isTypoOf = (typed: string, word: string): boolean =>
  typed.length < 2 * word.length + 2 &&
  distance(typed.toLowerCase(), word) <= (word.length > 5 ? 2 : 1);
