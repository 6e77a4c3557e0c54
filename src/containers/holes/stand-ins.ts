import type { Run } from "../../languages/actions/runs.js";
import { codeOf } from "../../languages/promql/lexemes.js";
import { applyEdits, type Span } from "../../text/edits.js";
import type { Hole, HoleKind } from "./hole.js";

// Each hole is replaced by a stand-in: PromQL of the same length that fits the hole's position. The
// query then parses, its lines have their true widths, and its offsets are those of the source.

/** A stand-in is a run of digits, which suit both names and numbers, between these two affixes. */
const SHAPES: Readonly<Record<HoleKind, { before: string; after: string }>> = {
  text: { before: "", after: "" },
  number: { before: "", after: "" },
  name: { before: "_", after: "" },
  stream: { before: "{_", after: '=""}' },
  stage: { before: '|= "', after: '"' },
  matcher: { before: "_", after: '=""' },
  operator: { before: "", after: "=" },
  value: { before: '"', after: '"' },
  moreMatchers: { before: "", after: '"' },
};

/** All stand-ins start with the first of these digits that makes them unique in the query. */
const LEADING_DIGITS = ["7", "8", "6", "9"];

/** Returns the source with each hole as underscores, and with strings and comments masked by `codeOf`. */
export function codeAround(source: string, runs: readonly Run[]): string {
  const underscores = runs.map((run) => ({ ...run, text: "_".repeat(run.end - run.start) }));
  return codeOf(applyEdits(source, underscores));
}

/** Replaces each hole with a stand-in. Returns undefined when no unique stand-ins can be found. */
export function withStandIns(
  source: string,
  runs: readonly Run[],
): { text: string; holes: Hole[] } | undefined {
  const places = placesOf(source, runs);
  for (const leadingDigit of LEADING_DIGITS) {
    const holes = chooseStandIns(source, places, leadingDigit);
    const edits = holes.map((hole) => ({ ...hole, text: hole.standIn }));
    const text = applyEdits(source, edits);
    const found = findStandIns(text, holes);
    const isFoundAgain = (hole: Hole, i: number): boolean =>
      found[i]?.start === hole.start && found[i].end === hole.end;
    if (found.length === holes.length && holes.every(isFoundAgain)) return { text, holes };
  }
  return undefined;
}

/** Returns the positions of the holes' stand-ins in a query's text, in order. */
export function findStandIns(text: string, holes: readonly Hole[]): (Span & { hole: Hole })[] {
  const byStandIn = new Map(holes.map((hole) => [hole.standIn, hole]));
  const longestFirst = [...byStandIn.keys()].sort((a, b) => b.length - a.length);
  const pattern = longestFirst.map((standIn) => standIn.replace(/[{|}]/g, "\\$&")).join("|");
  return [...text.matchAll(new RegExp(pattern, "g"))].flatMap(({ 0: found, index }) => {
    const hole = byStandIn.get(found);
    return hole ? { hole, start: index, end: index + found.length } : [];
  });
}

type HolePlace = Omit<Hole, "standIn">;

function chooseStandIns(source: string, places: HolePlace[], leadingDigit: string): Hole[] {
  // Equal holes in strings share a stand-in, so that equal selectors get the same layout.
  const numberByText = new Map<string, number>();
  return places.map((place, index) => {
    if (place.kind === "text" && !numberByText.has(place.text)) numberByText.set(place.text, index);
    const number = place.kind === "text" ? (numberByText.get(place.text) ?? index) : index;
    const { before, after } = SHAPES[place.kind];
    const width = place.text.length - before.length - after.length;
    const digits = leadingDigit + String(number).padStart(width - 1, "0");
    const end = place.kind === "moreMatchers" ? source.charAt(place.start) : after;
    return { ...place, standIn: before + digits.slice(digits.length - width) + end };
  });
}

/** The kind `labels` is the parenthesis that opens a label list, as in `by (`. */
type Bracket = "(" | "[" | "{" | "labels";

function placesOf(source: string, runs: readonly Run[]): HolePlace[] {
  const code = codeAround(source, runs);
  const brackets: Bracket[] = [];
  let scanned = 0;
  return runs.map(({ start, end, actions }) => {
    for (; scanned < start; scanned++) {
      const char = code.charAt(scanned);
      if (char === "(") brackets.push(matchesAt(AFTER_CLAUSE, code, scanned) ? "labels" : char);
      else if (char === "[" || char === "{") brackets.push(char);
      else if (")]}".includes(char)) brackets.pop();
    }
    const kind = kindOf(code, { start, end }, brackets.at(-1));
    // In `{a="b"HOLE}` the stand-in extends the string before the hole, so it includes the closing quote.
    const from = kind === "moreMatchers" ? code.lastIndexOf('"', start) : start;
    return { kind, actions, start: from, end, text: source.slice(from, end) };
  });
}

const AFTER_CLAUSE = /(?<=\b(?:by|without|on|ignoring|group_left|group_right)\s*)/iy;

/** Matches after a LogQL line filter or parser stage that takes a string, such as `|=` or `| regexp`. */
const BEFORE_LOG_STRING =
  /(?<=(?:\|[=~>]|![~>]|=~|"\s*!=|\|\s*(?:regexp|pattern|line_format)\s)\s*)/y;

/** Returns true when a sticky pattern (flag `y`) matches at this offset. */
export function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

function kindOf(code: string, { start, end }: Span, bracket: Bracket | undefined): HoleKind {
  const isAfter = (pattern: RegExp): boolean => matchesAt(pattern, code, start);
  const isBefore = (pattern: RegExp): boolean => matchesAt(pattern, code, end);
  if (code[start] !== "_") return "text";
  if (bracket === "{") {
    if (isAfter(/(?<=" *)/y)) return "moreMatchers";
    if (isAfter(/(?<=[=~]\s*)/y)) return "value";
    if (isBefore(/\w|\s*[=!]/y)) return "name";
    return isBefore(/"/y) ? "operator" : "matcher";
  }
  if (bracket === "labels") return "name";
  if (isAfter(BEFORE_LOG_STRING)) return "value";
  if (isAfter(/(?<=(?:^|[(,])\s*)/y) && isBefore(/\s*\|/y)) return "stream";
  if (isAfter(/(?<=[}"]\s*)/y) && isBefore(/\s*[|[]/y)) return "stage";
  // Here the hole is a label in a LogQL stage, or the name of a MetricsQL `WITH` template.
  if (isAfter(/(?<=\|\s*|\bunwrap\s+)/y) || isBefore(/\s*(?:=(?!=)|!~)/y)) return "name";
  if (bracket === "[" || isAfter(/(?<=[\w.]|(?:\boffset|@)\s*[-+]?)/iy)) return "number";
  if (isBefore(/[\d.]|(?:ms|[smhdwy]|[kKMGT]i?B|[KMGT]i)\b/y)) return "number";
  return isBefore(/[\w:]|\s*(?:[{[(@]|offset\b)/iy) ? "name" : "number";
}
