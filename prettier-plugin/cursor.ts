import { diffArrays } from "diff";
import { allNodes } from "../src/languages/yaml/compare.js";
import { parseYaml } from "../src/languages/yaml/parse.js";
import { attempt, SourceError } from "../src/text/diagnostic.js";
import { byStart, type Edit, type Span } from "../src/text/edits.js";
import { lastIndexAtOrBefore } from "../src/text/lines.js";

interface Word extends Span {
  readonly text: string;
}

/** The word diff gives up after this many changes, because its time grows quadratically with them. */
const MAX_CHANGED_WORDS = 2000;

const wordsOf = (text: string): Word[] =>
  Array.from(text.matchAll(/\\[nrt]|[\p{L}\p{N}_]+|\S/gu), ({ 0: word, index }) => {
    return { text: word.toLowerCase(), start: index, end: index + word.length };
  });

/** Maps each word to the same word in the new text, even if it has moved, as `by (job)` does. */
function pairWords(before: Word[], after: Word[]): Map<Word, Word> {
  const comparator = (a: Word, b: Word): boolean => a.text === b.text;
  const changes = diffArrays(before, after, { comparator, maxEditLength: MAX_CHANGED_WORDS }) ?? [];
  const pairs = new Map<Word, Word>();
  let [i, j] = [0, 0];
  for (const { added, removed, count } of changes) {
    for (let n = 0; n < count && !added && !removed; n++)
      pairs.set(before[i + n] as Word, after[j + n] as Word);
    if (!added) i += count;
    if (!removed) j += count;
  }
  const inserted = changes.flatMap(({ added, value }) => (added ? value : []));
  for (const word of changes.flatMap(({ removed, value }) => (removed ? value : []))) {
    const index = inserted.findIndex((other) => comparator(word, other));
    if (index >= 0) pairs.set(word, inserted.splice(index, 1)[0] as Word);
  }
  return pairs;
}

/** Returns the cursor's offset in the formatted text: in the same word, or beside the nearest word. */
export function followCursor(before: string, after: string, offset: number): number {
  if (before === after) return offset;
  if (offset >= before.length && before.endsWith("\n")) return after.length;
  const pairs = pairWords(wordsOf(before), wordsOf(after));
  const distance = ({ start, end, text }: Word): number => {
    const gap = offset < start ? before.slice(offset, start) : before.slice(end, offset);
    // The cursor prefers a word on its own line, and prefers a name to punctuation.
    const penalty = (/\n/.test(gap) ? 1000 : 0) + (/\w/.test(text) ? 0 : 0.5);
    return gap.length + penalty;
  };
  const words = [...pairs.keys()].sort(byStart);
  const last = words.findLast((word) => word.end <= offset);
  const next = words.find((word) => word.end > offset);
  const old = !next || (last && distance(last) < distance(next)) ? last : next;
  const now = old && pairs.get(old);
  if (!old || !now) return 0;
  const shift = offset - old.end;
  const keepsGap =
    shift > 0 && before.slice(old.end, offset) === after.slice(now.end, now.end + shift);
  if (keepsGap) return now.end + shift;
  return now.start + Math.max(0, Math.min(offset - old.start, now.end - now.start));
}

/** Returns the cursor's new offset in YAML. For speed, it diffs only the two scalars at the cursor. */
export function followCursorInYaml(before: string, after: string, offset: number): number {
  const [old, now] = [scalarStarts(before), scalarStarts(after)];
  const index = old.length === now.length ? lastIndexAtOrBefore(old, offset) : undefined;
  if (index === undefined) return followCursor(before, after, offset);
  const [oldStart, newStart] = [old[index] ?? 0, now[index] ?? 0];
  const oldPart = before.slice(oldStart, old[index + 2]);
  return newStart + followCursor(oldPart, after.slice(newStart, now[index + 2]), offset - oldStart);
}

/** Returns the cursor's offset after these edits have been applied to the text `before`. */
export function followCursorThroughEdits(
  before: string,
  edits: readonly Edit[],
  offset: number,
): number {
  const earlier = edits.filter(({ end }) => end < offset);
  const growth = earlier.reduce(
    (sum, { start, end, text }) => sum + text.length - (end - start),
    0,
  );
  const edit = edits.find(({ start, end }) => start <= offset && offset <= end);
  if (!edit) return offset + growth;
  const old = before.slice(edit.start, edit.end);
  return edit.start + growth + followCursor(old, edit.text, offset - edit.start);
}

function scalarStarts(text: string): number[] {
  const yaml = attempt(() => parseYaml(text));
  if (yaml instanceof SourceError) return [];
  return allNodes(yaml).flatMap((node) => (node.kind === "scalar" ? node.start : []));
}
