import type { Run } from "../../../languages/actions/runs.js";
import { isDefinition, isIndented, type Template } from "../../../languages/actions/tree.js";
import type { Span } from "../../../text/edits.js";
import { BOM, lineEnd, nextLineStart, trimBlanksEnd } from "../../../text/lines.js";
import { FILLER } from "../../placeholders.js";

// Turns a template into YAML of the same length, so that every offset stays true.

export interface Masked {
  readonly text: string;
  /** The holes that became filler. All other runs became white space. */
  readonly filled: ReadonlySet<Run>;
}

/** A line of the template. A run of several lines stays in one. */
interface Line extends Span {
  readonly runs: readonly Run[];
}

const NEW_DOCUMENT = "\n---\n";
const OPENS_EXPRESSION = /^([ -]*)["']?expr["']?:\s*(?:[|>]|#|$)/;

export function maskTemplate(template: Template, runs: readonly Run[]): Masked {
  const { text } = template;
  const filled = new Set<Run>();
  const parts: string[] = [];
  /** The least indentation of a line of the open `expr` block, and whether a line has shown it. */
  let block: { indent: number; isKnown: boolean } | undefined;
  let copied = 0;

  for (const line of linesOf(text, runs)) {
    const hasText = textBetweenRuns(text, line).some((piece) => piece.trim() !== "");
    for (const run of line.runs) {
      const isInBlock =
        line.runs.length === 1 && run.start - line.start >= (block?.indent ?? Infinity);
      if (fillsItsPlace(text, run, line) && (hasText || isInBlock)) filled.add(run);
    }
    const masked = maskLine(template, line, filled);
    parts.push(text.slice(copied, line.start), masked);
    copied = line.end;

    const content = masked.slice(masked.lastIndexOf("\n") + 1);
    const indent = content.search(/[^ ]/);
    if (indent < 0) continue;
    if (block && indent >= block.indent) {
      if (!block.isKnown) block = { indent, isKnown: true };
    } else {
      const keyColumn = OPENS_EXPRESSION.exec(content)?.[1]?.length;
      block = keyColumn === undefined ? undefined : { indent: keyColumn + 1, isKnown: false };
    }
  }
  return { text: parts.join("") + text.slice(copied), filled };
}

function* linesOf(text: string, runs: readonly Run[]): Generator<Line> {
  let next = 0;
  for (let start = text.startsWith(BOM) ? 1 : 0; start < text.length;) {
    const first = next;
    let end = lineEnd(text, start);
    for (let run = runs[next]; run && run.start < end; run = runs[++next])
      if (run.end > end) end = lineEnd(text, run.end);
    yield { start, end, runs: runs.slice(first, next) };
    start = nextLineStart(text, end);
  }
}

/** One piece more than the line has runs. */
function textBetweenRuns(text: string, { start, end, runs }: Line): string[] {
  const starts = [start, ...runs.map((run) => run.end)];
  return starts.map((from, index) => text.slice(from, runs[index]?.start ?? end));
}

/** `labels: {{ toYaml . | nindent 4 }}` puts its output on the lines below. */
function fillsItsPlace(text: string, run: Run, line: Line): boolean {
  const endsLine = run === line.runs.at(-1) && trimBlanksEnd(text.slice(run.end, line.end)) === "";
  return run.isHole && !(endsLine && run.actions.some(isIndented));
}

/**
 * Runs that open a line become line breaks in front of it. The text then stands in the column where
 * it is rendered, and no line of spaces sets the indentation of a block.
 */
function maskLine({ text, blocks }: Template, line: Line, filled: ReadonlySet<Run>): string {
  const [indent = "", ...pieces] = textBetweenRuns(text, line);
  if (line.runs.length === 0) return indent;
  let masked = indent;
  let isBlank = indent.trim() === "";
  let startsDocument = false;
  for (const [index, run] of line.runs.entries()) {
    const length = run.end - run.start;
    const block = run.actions[0] && blocks.get(run.actions[0]);
    const boundsDefinition = block !== undefined && isDefinition(block);
    if (filled.has(run)) masked += FILLER.repeat(length);
    else if (isBlank) startsDocument ||= boundsDefinition;
    else masked += boundsDefinition ? NEW_DOCUMENT.padStart(length) : " ".repeat(length);
    const piece = pieces[index] ?? "";
    masked += piece;
    isBlank &&= !filled.has(run) && piece.trim() === "";
  }
  const content = (startsDocument ? NEW_DOCUMENT : "") + (isBlank ? "" : masked);
  return content.padStart(line.end - line.start, "\n");
}
