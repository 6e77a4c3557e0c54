import type { Place } from "../../languages/yaml/tree.js";
import { spanAt } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { lineEnd, lineStart, startsItsLine } from "../../text/lines.js";
import { touchesAny, type SpanTest } from "../../text/spans.js";
import type { Site } from "../container.js";
import { YamlQuerySite } from "./query-site.js";
import { YamlValueSite } from "./value-site.js";

/** Returns the line that a comment applies to: the line that it ends, or else the next line with content. */
function lineOfComment(text: string, comment: Span): Span {
  const before = text.slice(lineStart(text, comment.start), comment.start);
  let offset = comment.start;
  if (startsItsLine(text, offset) || /^[ \t-]*$/.test(before)) {
    const filler = /\s+|#.*|-{1,3}(?=[ \t]*(?:#|\r|\n))/y;
    for (filler.lastIndex = offset; filler.test(text);) offset = filler.lastIndex;
  }
  return { start: lineStart(text, offset), end: lineEnd(text, offset) };
}

/** An ignore comment protects the key or list item on its line, and everything nested under it. */
export function ignoreTest(
  text: string,
  comments: readonly Span[],
  isOnIgnoredLines: SpanTest,
): (site: Site) => boolean {
  const isMarked = touchesAny(comments.map((comment) => lineOfComment(text, comment)));

  const isUnderMark = (place: Place | undefined, isRule = false): boolean => {
    if (!place || comments.length === 0) return false;
    const { node, pair, parent } = place;
    // A comment on the first line of a document protects the first entry, not the whole document.
    const isWholeDocument = !parent && !isRule;
    return (!isWholeDocument && isMarked(spanAt((pair?.key ?? node).start))) || isUnderMark(parent);
  };

  return (site) => {
    if (site instanceof YamlValueSite) {
      const { place } = site;
      return isUnderMark(place) || isOnIgnoredLines(spanAt((place.pair?.key ?? site.text).start));
    }
    if (!(site instanceof YamlQuerySite)) return false;
    const { scalar, place, users } = site.found;
    const lines = { start: (place.pair?.key ?? scalar).start, end: scalar.end };
    return (
      isUnderMark(place) ||
      isOnIgnoredLines(lines) ||
      isMarked(lines) ||
      users.some((user) => isUnderMark(user, true))
    );
  };
}
