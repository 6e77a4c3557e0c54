import type { Finding } from "./diagnostic.js";
import type { Span } from "./edits.js";

/**
 * A decoded value, such as a query or an annotation, with the span at which it is written. Quotes,
 * escapes and indentation make offsets in the value differ from offsets in the source.
 */
export interface LocatedText extends Span {
  readonly value: string;
  /** Returns the offset in the source of the character at this offset in `value`. */
  sourceOffset(offset: number): number;
}

/** Maps a span in the value to the source that holds it. */
export function sourceSpan(text: LocatedText, { start, end }: Span): Span {
  return { start: text.sourceOffset(start), end: text.sourceOffset(end) };
}

/** Maps a finding to the source. A query that is a whole file has no `text`, and needs no mapping. */
export function inSource(text: LocatedText | undefined, found: Finding): Finding {
  return text ? { ...found, at: sourceSpan(text, found.at) } : found;
}

/** Maps an offset in the source to the value. An offset in the quotes maps to the nearest end. */
export function valueOffset(text: LocatedText, sourceOffset: number): number {
  let [low, high] = [0, text.value.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (text.sourceOffset(middle) < sourceOffset) low = middle + 1;
    else high = middle;
  }
  return low;
}
