import { compareText, formatLabels, Labels } from "../../evaluate/labels.js";
import { nextFloat } from "../../evaluate/math/floats.js";
import { evaluateQuery, type PreparedQuery } from "../../evaluate/query.js";
import {
  formatSample,
  formatValue,
  isFloat,
  QueryError,
  type Sample,
  type Value,
  type Vector,
} from "../../evaluate/values.js";
import { valuesOf } from "../../evaluate/series-notation.js";
import { parseMetric, parseSeriesLine } from "../../languages/series/parse.js";
import type { LabelPair } from "../../languages/series/tree.js";
import type { YamlScalar } from "../../languages/yaml/tree.js";
import { attempt, SourceError } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { count } from "../../text/words.js";
import { explainAbsence } from "../explain/query.js";
import { agreesWith, type CaseContext } from "../explain/case-context.js";
import { problem, TestError, type Location, type Problem } from "../remark.js";
import { within } from "../suite/input.js";
import type { ExpectedSample, QueryCase } from "../suite/model.js";
import { pairUp, takeNearest } from "./pair-up.js";

interface Expectation {
  readonly written: ExpectedSample;
  /** The labels are not normalised, so an empty or a repeated label matches no sample. */
  readonly pairs: readonly LabelPair[];
  readonly key: string;
  readonly value: Value;
}

function readExpectation(written: ExpectedSample, { file, simulation }: CaseContext): Expectation {
  const isOlder = simulation.settings.prometheus2Behaviour.has("olderLanguage");
  const labels = attempt(() => parseMetric(written.labels.value, isOlder));
  if (labels instanceof SourceError)
    throw new TestError("invalid", { file, at: within(written.labels, labels.at) }, labels.message);
  const pairs = labels.sort(([a], [b]) => compareText(a, b));
  const value = written.histogram.value ? histogramIn(written.histogram) : written.value;
  const advice = '"histogram" takes one histogram, such as {{count:1 sum:2 buckets:[1]}}';
  if (value === undefined) throw new TestError("invalid", { file, at: written.histogram }, advice);
  return { written, pairs, value, key: JSON.stringify(pairs) };
}

function histogramIn({ value }: YamlScalar): Value | undefined {
  const line = attempt(() => parseSeriesLine(`{} ${value}`.replace(/[ \t]+$/, "")));
  if (line instanceof SourceError || line.terms.length !== 1) return undefined;
  const [first, second] = valuesOf(line.terms);
  return typeof first?.[1] === "object" && !second ? first[1] : undefined;
}

const areNeighbours = (a: number, b: number): boolean =>
  a === nextFloat(b, a - b) && !Number.isNaN(a - b);

/** Compares values as promtool does: histograms as text, and only if the expected `value` is 0. */
function agrees({ value, written }: Expectation, actual: Value, isFuzzy: boolean): boolean {
  if (!isFloat(value)) return written.value === 0 && formatValue(value) === formatValue(actual);
  return isFloat(actual) && (value === actual || (isFuzzy && areNeighbours(value, actual)));
}

function describeValue({ value, written }: Expectation, actual: Value): string {
  const [wanted, got] = [formatValue(value), formatValue(actual)];
  if (wanted === got && !isFloat(value))
    return `the sample is a histogram; remove "value: ${written.value}"`;
  if (wanted === got)
    return "the value is NaN, which equals nothing, not even NaN; test `x != bool x` instead";
  const isClose = isFloat(value) && isFloat(actual) && areNeighbours(value, actual);
  return `the value is ${got}, not ${wanted}${isClose ? '; "fuzzy_compare: true" allows this last bit to differ' : ""}`;
}

/** Compares a query's result with the samples that a `promql_expr_test` case expects. */
export function checkSamples(
  queryCase: QueryCase,
  query: PreparedQuery,
  context: CaseContext,
): Problem[] {
  const { file, simulation, isFuzzy } = context;
  const time = simulation.timeline.start + queryCase.time;
  const failure = (at: Span, message: string): Problem =>
    problem("failure", { file, at }, `at ${simulation.timeline.describe(time)}: ${message}`);
  const locate = (span: Span): Location => ({ file, at: within(queryCase.expr, span) });

  let actual: Vector;
  try {
    actual = evaluateQuery(query, simulation.storage, time);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    const at = error.at ? within(queryCase.expr, error.at) : queryCase.expr;
    return [failure(at, `the query fails: ${error.message}`)];
  }
  const expected = queryCase.expected.map((written) => readExpectation(written, context));
  const hasLabels = ({ key }: Expectation, { labels }: Sample): boolean => key === labels.key;
  const { missing, unexpected } = pairUp(expected, actual, hasLabels);
  const tally = `expected ${count(expected.length, "sample")}, got ${actual.length}`;
  const byKey = new Map(actual.map((sample) => [sample.labels.key, sample]));

  const problems = expected.flatMap((expectation): Problem | [] => {
    const { written, pairs, key } = expectation;
    if (!missing.includes(expectation)) {
      const { value } = byKey.get(key) as Sample;
      if (agrees(expectation, value, isFuzzy)) return [];
      const at = written.histogram.value ? written.histogram : written.valueAt;
      return failure(at, describeValue(expectation, value));
    }
    const countDifferences = ({ labels }: Sample): number =>
      pairs.filter(([name, value]) => labels.get(name) !== value).length;
    const nearest = takeNearest(unexpected, countDifferences)?.labels.toString();
    if (nearest !== undefined)
      return failure(written.labels, `the labels are ${nearest}, not ${formatLabels(pairs)}`);
    const isWanted = agreesWith(Labels.of(pairs));
    const notes = explainAbsence({ plan: query.plan, time, locate, isWanted }, context);
    return { ...failure(written.labels, `the query does not give this sample (${tally})`), notes };
  });
  for (const sample of unexpected) {
    const message = `the query gives the unexpected sample ${formatSample(sample)} (${tally})`;
    problems.push(failure(queryCase.expr, message));
  }
  return problems;
}
