import * as grammar from "../../generated/series.js";
import { SourceError, spanAt } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { listOf, quote } from "../../text/words.js";
import type { Failure } from "../ohm/matcher.js";
import type { Language } from "../ohm/parse.js";
import { METRIC_NAME, nameValue, numberValue, stringValue } from "../promql/literals.js";
import { tooDeep } from "../promql/precedence.js";
import type { Token } from "../promql/tree.js";
import type { HistogramLiteral, LabelPair, SeriesLine, Term } from "./tree.js";

function numberOf(token: Token): number {
  const size = numberValue(token.text.replace(/^[+-]/, ""));
  if (size === undefined) throw new SourceError("this number is too large", token);
  return token.text.startsWith("-") ? -size : size;
}

interface Field {
  readonly key: Token;
  readonly value: number | readonly number[] | string;
}

interface WrittenHistogram extends Span {
  readonly literal: HistogramLiteral;
}

function histogramOf(open: Token, fields: readonly Field[], close: Token): WrittenHistogram {
  const values = new Map<string, Field["value"]>();
  for (const { key, value } of fields) {
    const name = key.text.slice(0, -1).toLowerCase();
    if (values.has(name)) throw new SourceError(`${quote(name)} is set twice; remove one`, key);
    values.set(name, value);
  }
  const number = (name: string): number => (values.get(name) ?? 0) as number;
  const list = (name: string): readonly number[] => (values.get(name) ?? []) as number[];
  const counts = (prefix: string): Map<number, number> =>
    new Map(list(`${prefix}buckets`).map((count, i) => [number(`${prefix}offset`) + i, count]));
  const literal = {
    schema: number("schema"),
    count: number("count"),
    sum: number("sum"),
    zeroCount: number("z_bucket"),
    zeroThreshold: number("z_bucket_w"),
    customBounds: list("custom_values"),
    positive: counts(""),
    negative: counts("n_"),
    hint: (values.get("counter_reset_hint") ?? "unknown") as HistogramLiteral["hint"],
  };
  return { start: open.start, end: close.end, literal };
}

/** Returns a term's span and its number of values. `1x3` repeats 3 times, so it has 4 values. */
function extentOf(first: Span, times: Token | undefined): Span & { length: number } {
  return { start: first.start, end: (times ?? first).end, length: Number(times?.text ?? 0) + 1 };
}

/** Lists a series's labels. As in Prometheus, empty ones are dropped only after a metric name. */
function labelsOf(name: Token | undefined, pairs: readonly LabelPair[] = []): LabelPair[] {
  if (!name) return [...pairs];
  const others = pairs.filter(([label, value]) => label !== METRIC_NAME && value !== "");
  return [[METRIC_NAME, name.text], ...others];
}

type Gap = Token | undefined;

const builders = {
  Line(name: Token | undefined, pairs: LabelPair[] | undefined, terms: [Gap, Term][]): SeriesLine {
    return { labels: labelsOf(name, pairs), terms: terms.map(([, term]) => term) };
  },
  Metric(_before: Gap, name: Token | undefined, _between: Gap, pairs: LabelPair[] | undefined) {
    return labelsOf(name, pairs);
  },
  LabelSet_some: (_open: Token, pairs: LabelPair[]) => pairs,
  LabelSet_none: (): LabelPair[] => [],
  LabelPair_label(_a: Gap, name: Token, _b: Gap, _equals: Token, _c: Gap, value: Token): LabelPair {
    return [nameValue(name), stringValue(value.text)];
  },
  LabelPair_quotedMetric: (_gap: Gap, name: Token): LabelPair => [METRIC_NAME, nameValue(name)],

  Term_gaps(blank: Token, times: Token | undefined): Term {
    return { kind: "gap", ...extentOf(blank, times), length: Number(times?.text ?? 1) };
  },
  Term_stale: (word: Token): Term => ({ kind: "stale", ...extentOf(word, undefined) }),
  Term_floats(first: Token, times: Token | undefined): Term {
    return { kind: "floats", ...extentOf(first, times), first: numberOf(first), step: undefined };
  },
  Term_changingFloats(first: Token, step: Token, times: Token): Term {
    const extent = extentOf(first, times);
    return { kind: "floats", ...extent, first: numberOf(first), step: numberOf(step) };
  },
  Term_histograms(first: WrittenHistogram, times: Token | undefined): Term {
    return { kind: "histograms", ...extentOf(first, times), first: first.literal, step: undefined };
  },
  Term_changingHistograms(
    first: WrittenHistogram,
    sign: Token,
    by: WrittenHistogram,
    times: Token,
  ): Term {
    const step = { sign: sign.text as "+" | "-", by: by.literal };
    return { kind: "histograms", ...extentOf(first, times), first: first.literal, step };
  },
  Repetition: (_x: Token, times: Token) => times,

  Histogram_some: (open: Token, fields: Field[], _gap: Gap, close: Token) =>
    histogramOf(open, fields, close),
  Histogram_none: (open: Token, _gap: Gap, close: Token) => histogramOf(open, [], close),
  Field_integer: (key: Token, { text }: Token): Field => ({ key, value: Number(text) }),
  Field_float: (key: Token, value: Token): Field => ({ key, value: numberOf(value) }),
  Field_list(key: Token, _open: Token, items: Token[]): Field {
    return { key, value: items.map(numberOf) };
  },
  Field_hint: (key: Token, { text }: Token): Field => ({ key, value: text.toLowerCase() }),
};

function syntaxError(source: string, { offset, expected }: Failure): SourceError {
  const word = /^(?:[\w.]+|[^])/u.exec(source.slice(offset))?.[0];
  const wanted = new Set(expected.map((item) => (item === "end of input" ? "the end" : item)));
  const found = word === undefined ? "it ends here" : `found ${quote(word)}`;
  const message = `invalid series: expected ${listOf([...wanted])}, but ${found}`;
  return new SourceError(message, spanAt(offset, word?.length));
}

/** Throws for series syntax that Prometheus 2.42 lacks: histograms, quoted names and `1_000`. */
function refuseIfNewer(token: Token, previous: Token | undefined): void {
  const isQuotedName = /^["'`]/.test(token.text) && previous?.text !== "=";
  if (isQuotedName || token.text === "{{" || /^[-+.\d].*_/.test(token.text))
    throw new SourceError(`promtool 2.42 does not know ${quote(token.text)} in a series`, token);
}

function languageFor(source: string, isOlder: boolean): Language<typeof builders, Token> {
  let previous: Token | undefined;
  const makeToken = (start: number, end: number): Token => {
    const token = { text: source.slice(start, end), start, end, comments: [] };
    if (isOlder) refuseIfNewer(token, previous);
    if (token.text.trim()) previous = token;
    return token;
  };
  return { builders, makeToken, syntaxError: (failure) => syntaxError(source, failure), tooDeep };
}

/** Parses a line like `up{a="b"} 1 2x3`, or throws. With `isOlder`, it reads as Prometheus 2.42. */
export const parseSeriesLine = (source: string, isOlder = false): SeriesLine =>
  grammar.parse("Line", source, languageFor(source, isOlder));

/** Parses a series without values, such as `up{a="b"}`, into labels, or throws a `SourceError`. */
export const parseMetric = (source: string, isOlder = false): LabelPair[] =>
  grammar.parse("Metric", source, languageFor(source, isOlder));
