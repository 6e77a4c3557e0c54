import { commentsIn } from "../languages/promql/lexemes.js";
import type { Clock } from "../text/clock.js";
import { spanAt } from "../text/diagnostic.js";
import { byStart, type Span } from "../text/edits.js";
import { lineEnd, lineStart, nextLineStart } from "../text/lines.js";
import { sourceSpan, type LocatedText } from "../text/located-text.js";
import { quote } from "../text/words.js";
import type { Comment, Expression, Group, Rule, RuleFile } from "./model.js";

// This file reads directives: comments such as `# pint disable` that instruct rulefmt, Prettier or pint.

export interface Directive extends Span {
  /** The kinds `ignore` and `ignore-file` are rulefmt's. All other kinds are pint's, as in `file/disable`. */
  readonly kind: string;
  /** The text after the kind: a check's name, an owner, or a check with its setting. */
  readonly subject: string;
  /** The time at which a snooze ends, in milliseconds since 1970. */
  readonly until?: number;
  readonly error?: string;
}

const RULEFMT = /^#\s*(?:rulefmt-(ignore-file)|(?:rulefmt|prettier)-ignore)(?![\w-])/;
const PINT =
  /#[ \t]*pint[ \t]+((?:file\/)?(?:disable|snooze)|(?:file|rule)\/owner|rule\/set|ignore\/[a-z-]+)(?!\S)(.*)/;
const MAY_HOLD_DIRECTIVE = /#\s*(?:pint|rulefmt|prettier)\b/;
const TIME = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d))?$/;

function readPintDirective(kind: string, subject: string): Omit<Directive, keyof Span> {
  if (kind.endsWith("snooze")) {
    const [, time = "", check = ""] = /^(\S*)\s*(.*)/.exec(subject) ?? [];
    const until = TIME.test(time) ? Date.parse(time) : NaN;
    if (check && !Number.isNaN(until)) return { kind, subject: check, until };
    const error = `${quote(kind)} needs a date and a check, as in "${kind} 2030-01-31 alerts/for"`;
    return { kind, subject: "", error };
  }
  if (subject || kind.startsWith("ignore/") || kind === "rule/set") return { kind, subject };
  const missing = kind.endsWith("owner") ? "an owner" : "a check";
  return { kind, subject, error: `${quote(kind)} needs ${missing} after it` };
}

export function directivesAmong(comments: readonly Comment[]): Directive[] {
  const directives: Directive[] = [];
  for (const { text, start, end } of comments) {
    const own = RULEFMT.exec(text);
    if (own) directives.push({ kind: own[1] ?? "ignore", subject: "", start, end });
    const [, kind, rest = ""] = PINT.exec(text) ?? [];
    if (kind) directives.push({ ...readPintDirective(kind, rest.trim()), start, end });
  }
  return directives;
}

/** Returns the directives on a rule or a group. A rule also inherits the directives of its group. */
export function directivesOn(item: Rule | Group): Directive[] {
  const inherited = "group" in item ? (item.group?.comments ?? []) : [];
  return directivesAmong([...inherited, ...item.comments]);
}

/** Returns all directives of a file in order, including those in its queries and embedded files. */
export function directivesIn(file: RuleFile): Directive[] {
  if (!MAY_HOLD_DIRECTIVE.test(file.text)) return [];
  if ("finding" in file) return directivesAmong(guessComments(file.text));
  // The comments of a query that is the whole file are the container's own comments.
  const inQueries = file.expressions.filter(({ site }) => site.text).flatMap(commentsOf);
  return [
    ...directivesAmong([...file.container.comments, ...inQueries]),
    ...file.embedded.flatMap(({ site, file: inner }) => moveOutOf(site.text, directivesIn(inner))),
    ...file.container.otherBlocks().flatMap(directivesInBlock),
  ].sort(byStart);
}

const moveOutOf = <T extends Span>(scalar: LocatedText, items: readonly T[]): T[] =>
  items.map((item) => ({ ...item, ...sourceSpan(scalar, item) }));

/** Returns the comments inside a query, with their offsets in the file. */
export const commentsOf = ({ source, site }: Expression): Comment[] =>
  site.text ? moveOutOf(site.text, commentsIn(source)) : commentsIn(source);

/** Finds pint's line-ignoring comments inside a block scalar, where no real YAML comment can stand. */
function directivesInBlock(block: LocatedText): Directive[] {
  const directives = directivesAmong(guessComments(block.value)).filter(({ kind }) =>
    /^ignore\/(?:line|next-line|begin|end)$/.test(kind),
  );
  if (directives.findLast(({ kind }) => /begin|end/.test(kind))?.kind === "ignore/begin")
    directives.push({ kind: "ignore/end", subject: "", ...spanAt(block.value.length) });
  return moveOutOf(block, directives);
}

/** Finds comments in text that does not parse, by taking each `#` outside a quoted value for a comment. */
function guessComments(text: string): Comment[] {
  const quotedOrComment = /[:-][ \t]+(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*')|#.*/g;
  return [...text.matchAll(quotedOrComment)]
    .filter(([found]) => found.startsWith("#"))
    .map(({ 0: comment, index }) => ({ text: comment, ...spanAt(index, comment.length) }));
}

/** Returns the lines that `# pint ignore/line`, `ignore/next-line` and `ignore/begin` hide, in order. */
export function ignoredLines(text: string, directives: readonly Directive[]): Span[] {
  const spans: Span[] = [];
  const lineAt = (start: number): Span => ({ start, end: lineEnd(text, start) });
  let begin: number | undefined;
  for (const { kind, start } of directives) {
    if (begin === undefined) {
      if (kind === "ignore/begin") begin = lineStart(text, start);
      if (kind === "ignore/line") spans.push(lineAt(lineStart(text, start)));
      if (kind === "ignore/next-line") spans.push(lineAt(nextLineStart(text, start)));
    } else if (kind === "ignore/end") {
      spans.push({ start: begin, end: lineStart(text, start) });
      begin = undefined;
    }
  }
  return begin === undefined ? spans : [...spans, { start: begin, end: text.length }];
}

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
