import { lastIndexAtOrBefore } from "./lines.js";

/** A range of offsets in a text. `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly text: string;
}

/**
 * An edit inside one key or value of the file at `path`. The span counts in the file, like the span
 * of a finding. `text` is not escaped, because the file's container adds quotes and escapes.
 */
export interface FileEdit extends Edit {
  readonly path: string;
}

export const isFileEdit = (edit: Edit): edit is FileEdit => "path" in edit;

export const contains = (outer: Span, inner: Span): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

export const byStart = (a: Span, b: Span): number => a.start - b.start || a.end - b.end;

export function applyEdits(source: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const edit of edits.toSorted(byStart)) {
    if (edit.start < copied) throw new RangeError(`edits overlap at offset ${edit.start}`);
    result += source.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + source.slice(copied);
}

/** Returns a function that maps offsets in the edited text back. Inserted text maps to the start of its edit. */
export function offsetsBefore(edits: readonly Edit[]): (offset: number) => number {
  const sorted = edits.toSorted(byStart);
  let growth = 0;
  const newStarts = sorted.map(({ start, end, text }) => {
    const newStart = start + growth;
    growth += text.length - (end - start);
    return newStart;
  });
  return (offset) => {
    const index = lastIndexAtOrBefore(newStarts, offset);
    const edit = sorted[index];
    if (!edit) return offset;
    const behindEdit = offset - (newStarts[index] ?? 0) - edit.text.length;
    return behindEdit < 0 ? edit.start : edit.end + behindEdit;
  };
}
