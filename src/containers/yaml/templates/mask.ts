import type { Run } from "../../../languages/actions/runs.js";
import { isDefinition, isIndented, type Template } from "../../../languages/actions/tree.js";
import type { Span } from "../../../text/edits.js";
import { BOM, lineEnd, nextLineStart, trimBlanksEnd } from "../../../text/lines.js";
import { FILLER } from "../../placeholders.js";

// Masking turns a template into YAML of the same length, so that every offset stays valid.

/** One line of the template. A run of actions that spans several lines makes them count as one line. */
interface Line extends Span {
  readonly runs: readonly Run[];
}

const NEW_DOCUMENT = "\n---\n";
const OPENS_EXPRESSION = /^([ -]*)["']?expr["']?:\s*(?:[|>]|#|$)/;

/** Masks the runs in `filled` with `FILLER`, and all other runs of actions with white space. */
export function maskTemplate(
  template: Template,
  runs: readonly Run[],
): { text: string; filled: ReadonlySet<Run> } {
  const { text } = template;
  const filled = new Set<Run>();
  const parts: string[] = [];
  /** While the lines of an `expr` block are read, this is their indentation, or a lower bound for it. */
  let block: { indent: number; isKnown: boolean } | undefined;
  let copied = 0;

  for (const line of linesOf(text, runs)) {
    const hasText = textBetweenRuns(text, line).some((piece) => piece.trim() !== "");
    for (const run of line.runs) {
      const isInBlock =
        line.runs.length === 1 && run.start - line.start >= (block?.indent ?? Infinity);
      if (writesOnThisLine(text, run, line) && (hasText || isInBlock)) filled.add(run);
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

/** Splits a line at its runs of actions, and so returns one more piece than the line has runs. */
function textBetweenRuns(text: string, { start, end, runs }: Line): string[] {
  const starts = [start, ...runs.map((run) => run.end)];
  return starts.map((from, index) => text.slice(from, runs[index]?.start ?? end));
}

/** Returns false for a run whose output is not on this line, as in `labels: {{ toYaml . | nindent 4 }}`. */
function writesOnThisLine(text: string, run: Run, line: Line): boolean {
  const endsLine = run === line.runs.at(-1) && trimBlanksEnd(text.slice(run.end, line.end)) === "";
  return run.isHole && !(endsLine && run.actions.some(isIndented));
}

/** Masks a line. Leading actions become line breaks, so the text after them gets its rendered column. */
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
