/** Offsets into a text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly text: string;
}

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
