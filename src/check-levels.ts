import { quote, suggest } from "./text/words.js";

export const CHECK_LEVELS = ["off", "info", "warning", "bug"] as const;
export type CheckLevel = (typeof CHECK_LEVELS)[number];

/** This is the setting `checks`. A key is a check's name, a family such as `promql/*`, or `*`. */
export type CheckLevels = Readonly<Record<string, CheckLevel>>;

/** Lists the keys that apply to a check, most specific first: `promql/rate`, `promql/*`, `*`. */
export const keysFor = (check: string): string[] => [check, check.replace(/\/.*/, "/*"), "*"];

/** Returns an error message if a key of the `checks` setting matches no check, else undefined. */
export function checkKey(key: string, checks: readonly string[]): string | undefined {
  const keys = new Set(checks.flatMap(keysFor));
  // Any `promruval/` key passes while promruval's configuration, which names its checks, is unread.
  if (keys.has(key) || (key.startsWith("promruval/") && !keys.has("promruval/*"))) return undefined;
  const inFamily = checks.filter((check) => check.endsWith(`/${key}`));
  const advice =
    inFamily.length === 1 ? `did you mean ${quote(inFamily.join())}?` : suggest(key, [...keys]);
  return `unknown check ${quote(key)}; ${advice}`;
}

/** Returns an error message if `level` is not a valid level for a check, else undefined. */
export function checkLevel(level: string): string | undefined {
  if (CHECK_LEVELS.some((each) => each === level)) return undefined;
  return `unknown level ${quote(level)}; ${suggest(level, CHECK_LEVELS)}`;
}
