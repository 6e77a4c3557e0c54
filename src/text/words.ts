import { closest, distance } from "fastest-levenshtein";

/** "a", "a or b", "a, b or c". */
export function listOf(items: readonly string[], conjunction: "or" | "and" = "or"): string {
  const last = items.at(-1) ?? "";
  return items.length < 2 ? last : `${items.slice(0, -1).join(", ")} ${conjunction} ${last}`;
}

export const count = (amount: number, noun: string): string =>
  `${amount} ${noun}${amount === 1 ? "" : "s"}`;

const LONGEST_QUOTE = 80;

/** Quotes text from the user's file for a message. */
export function quote(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return short.includes('"') ? `\`${short}\`` : `"${short}"`;
}

/** Ends a message about a name that is none of the `valid` ones. */
export function suggest(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return "remove it";
  const typed = name.slice(0, LONGEST_QUOTE).toLowerCase();
  const lowerCase = valid.map((candidate) => candidate.toLowerCase());
  const nearest = valid[lowerCase.indexOf(closest(typed, lowerCase))] ?? "";
  const isNear = distance(typed, nearest.toLowerCase()) <= nearest.length / 2;
  if (isNear) return `did you mean ${quote(nearest)}?`;
  return valid.length <= 8
    ? `expected ${listOf(valid.map(quote))}`
    : `the nearest is ${quote(nearest)}`;
}
