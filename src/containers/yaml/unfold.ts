import { dialectNamed } from "../../languages/dialects.js";
import { findDifference } from "../../languages/promql/compare.js";
import { stringsIn } from "../../languages/promql/lexemes.js";
import { parseRemembered } from "../../languages/promql/parse.js";
import type { Query } from "../../languages/promql/tree.js";
import type { YamlScalar } from "../../languages/yaml/tree.js";
import { SourceError } from "../../text/diagnostic.js";
import { applyEdits, type Edit } from "../../text/edits.js";
import { columnAt, lineStart } from "../../text/lines.js";
import { touchesAny } from "../../text/spans.js";

/** Returns edits that give a query back the line breaks that YAML folded, for the `preserve` style. */
export function unfoldLines(scalar: YamlScalar, query: Query): Edit[] {
  const text = scalar.source;
  if (scalar.style === "literal" || (scalar.style === "double" && scalar.value.includes("\n")))
    return [];
  const at = (offset: number): number => scalar.sourceOffset(offset);
  const isInString = touchesAny(stringsIn(query.source));
  const starts = [...query.source.matchAll(/(?:^|[ \t\n]+)(?=[^ \t\n])/g)].flatMap(
    ({ 0: gap, index }) => {
      const end = index + gap.length;
      const written = text.slice(index === 0 ? lineStart(text, at(end)) : at(index), at(end));
      const startsLine = index === 0 ? /^[ \t]*$/.test(written) : /[\r\n]/.test(written);
      return startsLine && !isInString({ start: index, end })
        ? [{ start: index, end, column: columnAt(text, at(end)) }]
        : [];
    },
  );
  // The least indented line sets the margin. A first line that starts beside the key does not count.
  const margin = starts.reduce((least, { column }) => Math.min(least, column), Infinity);
  const edits = starts.map(({ start, end, column }) => {
    return { start, end, text: (start === 0 ? "" : "\n") + " ".repeat(column - margin) };
  });
  // The edits are dropped if they change the query, as a restored line break in a comment would.
  const unfolded = parseRemembered(applyEdits(query.source, edits), dialectNamed(query.dialect));
  if (unfolded instanceof SourceError) return [];
  return findDifference(query, unfolded, "spelling") ? [] : edits;
}
