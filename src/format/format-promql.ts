import { dialectNamed } from "../languages/dialects.js";
import { parse } from "../languages/promql/parse.js";
import { resolveOptions, type FormatOptions } from "../options.js";
import { dialectChoiceOf, dialectChooser, withMetricsQLHint } from "../rules/dialects.js";
import { attempt, SourceError, type Finding } from "../text/diagnostic.js";
import { blankOutBom, LineIndex } from "../text/lines.js";
import { editQuery, formatQuery, rewriterFor, unusedOptionsIn } from "./query.js";

/** This error is thrown for a query that does not parse, or that exceeds a size or depth limit. */
export class PromQLSyntaxError extends SyntaxError {
  override readonly name = "PromQLSyntaxError";

  /** `line` and `column` count from 1. */
  constructor(
    message: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(message);
  }
}

/** Formats one query. The result has no final newline. */
export function formatPromQL(source: string, options?: FormatOptions): string {
  const result = tryFormat(source, options);
  if (!(result instanceof SourceError)) return result.text;
  if (result.code === "internal") throw new Error(result.message);
  const { line, column } = new LineIndex(source).positionAt(result.at.start);
  throw new PromQLSyntaxError(result.message, line, column);
}

export function tryFormat(
  written: string,
  options?: FormatOptions,
): { text: string; warnings: Finding[] } | SourceError {
  const resolved = resolveOptions(options);
  const source = blankOutBom(written);
  const site = { source };
  const { dialect, isDialectAssumed } = dialectChooser(dialectChoiceOf(resolved), [site])(site);
  const result = attempt(() => {
    const query = parse(source, dialectNamed(dialect));
    const rewriter = dialect === "promql" ? rewriterFor(resolved) : undefined;
    const text = formatQuery(editQuery(query, rewriter?.(query).edits ?? []), resolved);
    return { text, warnings: unusedOptionsIn(query, resolved) };
  });
  return result instanceof SourceError && result.code === "syntax" && isDialectAssumed
    ? new SourceError(withMetricsQLHint(result.message, source), result.at)
    : result;
}
