import { distance } from "fastest-levenshtein";
import type { Duration, Group, Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { quote } from "../../text/words.js";
import type { Pattern } from "../pattern.js";
import type { Limit, Text } from "../settings.js";

// This file holds the requirements on the names and durations of rules and groups.

export const nameMatches =
  (pattern: Pattern) =>
  (item: Rule | Group): Finding[] =>
    pattern.test(item.name, "kind" in item ? item : undefined)
      ? []
      : [{ at: item.at, message: `the name must ${pattern.expectation}` }];

export interface Bounds {
  readonly min?: Limit | undefined;
  readonly max?: Limit | undefined;
}

/** Reports a duration outside the bounds. A missing one counts as 0, and is reported at `owner`. */
export function within(
  key: string,
  duration: Duration | undefined,
  owner: Span,
  { min, max }: Bounds,
): Finding[] {
  const seconds = duration ? duration.seconds : 0;
  const at = duration?.at ?? owner;
  if (seconds === undefined) return [];
  if (min && seconds < min.seconds)
    return [{ at, message: `set ${quote(key)} to ${min.shown} or more` }];
  if (max && seconds > max.seconds)
    return [{ at, message: `set ${quote(key)} to ${max.shown} or less` }];
  return [];
}

export const hasDuration =
  (key: "for" | "keep_firing_for", bounds: Bounds) =>
  (rule: Rule): Finding[] =>
    rule.kind === "alert"
      ? within(key, key === "for" ? rule.for : rule.keepFiringFor, rule.at, bounds)
      : [];

/** Reports each unknown name that is within the `allowed` edit distance of a `known` name. */
export const typosIn = (
  names: readonly { readonly at: Span; readonly name: string }[],
  known: readonly Text[],
  allowed: (known: string) => number,
): Finding[] =>
  names.flatMap(({ at, name }) => {
    if (known.some(({ text }) => text === name)) return [];
    const meant = known.find(({ text }) => distance(name, text) <= allowed(text));
    if (!meant) return [];
    return { at, message: `${quote(name)} looks like a typo; did you mean ${quote(meant.shown)}?` };
  });
