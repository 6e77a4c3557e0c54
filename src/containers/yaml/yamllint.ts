import { isBlockScalar, type YamlFile, type YamlScalar } from "../../languages/yaml/tree.js";
import { lineEnd, lineStart, nextLineStart, startsItsLine } from "../../text/lines.js";
import { touchesAny, withoutOverlaps } from "../../text/spans.js";

/**
 * Returns a test of whether `# yamllint disable-line` covers a line of a scalar's text. The comment
 * covers the line that it ends, or else the next one. It cannot stand inside a block.
 */
export function yamllintCoverTest({ text, comments }: YamlFile): (scalar: YamlScalar) => boolean {
  const coveredLines = comments
    .filter((comment) => /^#\s*yamllint disable-line\b/.test(comment.text))
    .map(({ start }) =>
      startsItsLine(text, start) ? nextLineStart(text, start) : lineStart(text, start),
    )
    .map((start) => ({ start, end: lineEnd(text, start) }));
  const isCovered = touchesAny(withoutOverlaps(coveredLines));
  return (scalar) => !isBlockScalar(scalar) && isCovered(scalar);
}
