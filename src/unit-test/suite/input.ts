import { Labels } from "../../evaluate/labels.js";
import type { Engine } from "../../evaluate/versions.js";
import { sizeOfTerm, whyUnusable } from "../../evaluate/series-notation.js";
import { parseSeriesLine } from "../../languages/series/parse.js";
import type { SeriesLine, Term } from "../../languages/series/tree.js";
import type { YamlScalar } from "../../languages/yaml/tree.js";
import { attempt, SourceError } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { sourceSpan } from "../../text/located-text.js";
import { count, quote } from "../../text/words.js";
import { TestError, type Location, type NamedText, type Remark } from "../remark.js";
import type { Test, WrittenSeries } from "./model.js";

// Real suites write `0x10000000` to mean "always 0". Only the samples up to the last case are
// stored, so this limit can exceed that of the storage. Beyond it, promtool would need many
// gigabytes.
const MAX_WRITTEN_SAMPLES = 500_000_000;
const TOO_MANY_WRITTEN = "the input has more than the limit of 500 million samples";

export interface InputSeries extends Location {
  readonly labels: Labels;
  readonly terms: readonly Term[];
  /** This is the reason why the storage refuses the series' samples, or undefined if it takes them. */
  readonly refusal: string | undefined;
}

/** Maps a span in a scalar's value to the file. An empty scalar gives its own span. */
export const within = (scalar: YamlScalar, span: Span): Span =>
  scalar.value === "" ? scalar : sourceSpan(scalar, span);

interface Line {
  readonly text: string;
  readonly isFirst: boolean;
  readonly toFile: (span: Span) => Span;
}

/** Joins `series` and `values` with a space and splits the result into lines, as promtool does. */
function linesOf({ series, values }: WrittenSeries): Line[] {
  const valuesStart = series.value.length + 1;
  let offset = 0;
  return `${series.value} ${values.value}`.split("\n").map((line, index) => {
    const lineStart = offset + line.length - line.trimStart().length;
    offset += line.length + 1;
    const toFile = ({ start, end }: Span): Span => {
      const isInValues = lineStart + start >= valuesStart;
      const shift = isInValues ? lineStart - valuesStart : lineStart;
      return within(isInValues ? values : series, { start: start + shift, end: end + shift });
    };
    return { text: line.trim(), isFirst: index === 0, toFile };
  });
}

/** Parses a test's `input_series`, with warnings. Throws a `TestError` if invalid or too large. */
export function readInput(test: Test, file: NamedText, engine: Engine): [InputSeries[], Remark[]] {
  const byLabels = new Map<string, InputSeries>();
  const warnings: Remark[] = [];
  const warn = (at: Span, message: string): number => warnings.push({ file, at, message });
  let size = 0;
  for (const [index, written] of test.input.entries()) {
    const lines = linesOf(written);
    const blank = lines.findIndex(({ text }) => text === "" || text.startsWith("#"));
    for (const line of blank < 0 ? lines : lines.slice(0, blank)) {
      const { labels: pairs, terms } = readLine(line, file, engine);
      for (const term of terms) {
        size += sizeOfTerm(term);
        if (size > MAX_WRITTEN_SAMPLES)
          throw new TestError("limit", { file, at: line.toFile(term) }, TOO_MANY_WRITTEN);
      }
      const labels = Labels.of(pairs);
      if (byLabels.has(labels.key))
        warn(written.series, "this series replaces an earlier one with the same labels");
      const refusal = whyRefused(pairs, labels);
      byLabels.set(labels.key, { file, at: written.series, labels, terms, refusal });
    }
    if (blank < 0) continue;
    const later = test.input.length - index - 1;
    const message = `as in promtool, the blank line that this leaves ends the input, so ${count(later, "later item")} will be ignored; write ">-" in place of "|" or ">"`;
    if (later > 0) warn(written.values, message);
    break;
  }
  return [[...byLabels.values()], warnings];
}

function whyRefused(pairs: SeriesLine["labels"], labels: Labels): string | undefined {
  const names = pairs.filter(([, value]) => value !== "").map(([name]) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) return `the label ${quote(repeated)} is set twice`;
  return labels.pairs.length === 0 ? "a series needs a name or a label" : undefined;
}

function readLine(written: Line, file: NamedText, engine: Engine): SeriesLine {
  const invalid = (at: Span, message: string): TestError =>
    new TestError("invalid", { file, at: written.toFile(at) }, message);
  const isOlder = engine.prometheus2Behaviour.has("olderLanguage");
  const line = attempt(() => parseSeriesLine(written.text, isOlder));
  const advice = 'a series and its values must be one line; write ">-" in place of "|" or ">"';
  if (line instanceof SourceError) throw invalid(line.at, written.isFirst ? line.message : advice);
  for (const term of line.terms) {
    const reason = whyUnusable(term);
    if (reason) throw invalid(term, reason);
  }
  return line;
}
