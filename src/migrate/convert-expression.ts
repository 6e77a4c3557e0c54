import { formatQuery } from "../format/query.js";
import type { LegacyFile, LegacyRule } from "../languages/legacy/parse.js";
import { shapeOf } from "../languages/promql/compare.js";
import { parse } from "../languages/promql/parse.js";
import type { Rewriter } from "../languages/promql/rewrite/rewrite.js";
import type { Comment, Query } from "../languages/promql/tree.js";
import type { Options } from "../options.js";
import { attempt, SourceError, unsafeResult, type Finding } from "../text/diagnostic.js";
import { applyEdits, type Edit, type Span } from "../text/edits.js";
import { columnAt, lineEnd, startsItsLine } from "../text/lines.js";
import { commentLines } from "./comments.js";
import { Translation } from "./old-language.js";
import { warnOfZeroVersions } from "./zero-versions.js";

export interface Conversion {
  readonly options: Options;
  readonly target: 2 | 3;
  readonly rewriter: Rewriter;
  /** Upgrades a query inside a label or an annotation, whose patterns are not tidied. */
  readonly templateRewriter: Rewriter;
}

/** Converts the query of a 1.x rule to today's PromQL. `comments` are the comments to keep inside it. */
export function convertExpression(
  file: LegacyFile,
  rule: LegacyRule,
  comments: readonly Comment[],
  { options, rewriter }: Conversion,
): { text: string; findings: Finding[] } {
  const { expr } = rule;
  const span = {
    start: Math.min(expr.start, comments[0]?.start ?? Infinity),
    end: Math.max(expr.end, comments.at(-1)?.end ?? 0),
  };
  const { respellings, replacements, findings } = new Translation(file, expr);
  const upgrade = rewriter({ expr });
  const spelling = [...respellings, ...comments.map((comment) => respell(file.source, comment))];

  const respelled = parseEdited(file.source, span, spelling);
  if (shapeOf(respelled.expr, true) !== shapeOf(expr, true)) {
    throw unsafeResult("change the expression", expr.start);
  }
  const others = [...replacements, ...upgrade.edits];
  const query =
    others.length > 0 ? parseEdited(file.source, span, [...spelling, ...others]) : respelled;
  const text = attempt(() => formatQuery(query, options));
  if (text instanceof SourceError) throw new SourceError(text.message, expr, text.code);

  const warnings = file.hasVersion0Syntax ? warnOfZeroVersions(expr) : [];
  return { text, findings: [...findings, ...upgrade.findings, ...warnings] };
}

function respell(source: string, comment: Comment): Edit {
  const endsLine = source.slice(comment.end, lineEnd(source, comment.end)).trim() === "";
  return { ...comment, text: commentLines(comment).join("\n") + (endsLine ? "" : "\n") };
}

function parseEdited(source: string, { start, end }: Span, edits: readonly Edit[]): Query {
  const shifted = edits.map((edit) => ({
    ...edit,
    start: edit.start - start,
    end: edit.end - start,
  }));
  const text = applyEdits(source.slice(start, end), shifted);
  // The `preserve` style needs a first line that starts beside `IF` to be indented like the other lines.
  const margin = startsItsLine(source, start)
    ? columnAt(source, start)
    : [...text.matchAll(/\n([ \t]*)\S/g)].reduce(
        (least, m) => Math.min(least, m[1]?.length ?? 0),
        200,
      );
  const query = attempt(() => parse(" ".repeat(margin) + text));
  if (query instanceof SourceError)
    throw new SourceError(query.message, { start, end }, query.code);
  return query;
}
