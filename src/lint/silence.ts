import { ignoredLines, type Directive } from "../rules/directives.js";
import type { Clock } from "../text/clock.js";
import type { Span } from "../text/edits.js";
import { lineStart } from "../text/lines.js";

// What pint's comments turn off.

/** The checks that are disabled, or still snoozed. */
export function disabledChecks(
  directives: readonly Directive[],
  scope: "file" | "rule",
  clock: Clock,
): Set<string> {
  const prefix = scope === "file" ? "file/" : "";
  const isActive = ({ kind, until = 0 }: Directive): boolean =>
    kind === `${prefix}disable` || (kind === `${prefix}snooze` && !clock.hasPassed(until));
  // pint has an instance of that check for each server, and here there is one for all.
  const nameOf = ({ subject }: Directive): string =>
    subject.replace(/(?<=^rule\/duplicate)\(.*/, "");
  return new Set(directives.filter(isActive).map(nameOf));
}

/** The parts of a file that are not linted, in order. `ignore/file` hides all from its line on. */
export function ignoredSpans(text: string, directives: readonly Directive[]): Span[] {
  const mark = directives.find(({ kind }) => kind === "ignore/file");
  if (!mark) return ignoredLines(text, directives);
  const start = lineStart(text, mark.start);
  const above = directives.filter((directive) => directive.start < start);
  return [...ignoredLines(text.slice(0, start), above), { start, end: text.length }];
}
