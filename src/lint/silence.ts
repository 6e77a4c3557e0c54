import { ignoredLines, type Directive } from "../rules/directives.js";
import type { Clock } from "../text/clock.js";
import type { Span } from "../text/edits.js";
import { lineStart } from "../text/lines.js";


/** Returns the names of the checks that pint comments disable, or snooze until a time still to come. */
export function disabledChecks(
  directives: readonly Directive[],
  scope: "file" | "rule",
  clock: Clock,
): Set<string> {
  const prefix = scope === "file" ? "file/" : "";
  const isActive = ({ kind, until = 0 }: Directive): boolean =>
    kind === `${prefix}disable` || (kind === `${prefix}snooze` && !clock.hasPassed(until));
  // pint names this check per server, as in `rule/duplicate(prod)`. Here one check covers all servers.
  const nameOf = ({ subject }: Directive): string =>
    subject.replace(/(?<=^rule\/duplicate)\(.*/, "");
  return new Set(directives.filter(isActive).map(nameOf));
}

/** Returns the spans that pint's ignore comments hide, in order. `ignore/file` hides all from its line on. */
export function ignoredSpans(text: string, directives: readonly Directive[]): Span[] {
  const mark = directives.find(({ kind }) => kind === "ignore/file");
  if (!mark) return ignoredLines(text, directives);
  const start = lineStart(text, mark.start);
  const above = directives.filter((directive) => directive.start < start);
  return [...ignoredLines(text.slice(0, start), above), { start, end: text.length }];
}
