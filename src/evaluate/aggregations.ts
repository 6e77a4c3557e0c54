import { signedValue } from "../languages/promql/literals.js";
import { hasKeyword, labelsOf } from "../languages/promql/operations.js";
import { formatDecimal } from "../languages/promql/print/go-numbers.js";
import { functionNameOf, type Aggregation, type Expr } from "../languages/promql/tree.js";
import { SAMPLING } from "../languages/promql/types/functions.js";
import { labelNameIn } from "./functions/labels.js";
import { pickerFor } from "./functions/sort-and-limit.js";
import { meanOfHistograms, sumOfHistograms } from "./histogram/arithmetic.js";
import { withoutEmptyBuckets } from "./histogram/histogram.js";
import { describeHistogram } from "./histogram/print.js";
import { groupByLabels, unchanged } from "./labels.js";
import { kahanSum } from "./math/floats.js";
import * as statistics from "./math/statistics.js";
import type { Compiler, Plan } from "./plan.js";
import { isFloat, reduceEitherKind, type Sample, type Value } from "./values.js";
import { groupingBy, type Engine } from "./versions.js";

/** A reducer computes the value of one group, or returns undefined to omit the group. */
type Reducer = (values: readonly Value[], parameter: number) => Value | undefined;

/** Makes a reducer that ignores histograms, and omits a group that has no floats. */
const ofFloats =
  (reduce: (floats: readonly number[], parameter: number) => number): Reducer =>
  (values, parameter) => {
    const floats = values.filter(isFloat);
    return floats.length > 0 ? reduce(floats, parameter) : undefined;
  };

const ofEitherKind =
  (floats: (values: readonly number[]) => number, histograms: typeof sumOfHistograms): Reducer =>
  (values) => {
    const result = reduceEitherKind({ values }, floats, histograms);
    return typeof result === "object" ? withoutEmptyBuckets(result) : result;
  };

function reducerFor(name: string, { prometheus2Behaviour }: Engine): Reducer {
  const isOlder = prometheus2Behaviour.has("olderArithmetic");
  // In Prometheus 2 the variance of a single value is 0, even if the value is infinite.
  const spread = (floats: readonly number[]): number =>
    isOlder && floats.length === 1 ? 0 : statistics.variance(floats);
  const reducers: Record<string, Reducer> = {
    sum: ofEitherKind(isOlder ? statistics.plainSum : kahanSum, sumOfHistograms),
    avg: ofEitherKind(isOlder ? statistics.plainRunningMean : statistics.mean, meanOfHistograms),
    min: ofFloats(statistics.minimum),
    max: ofFloats(statistics.maximum),
    stdvar: ofFloats(spread),
    stddev: ofFloats((floats) => Math.sqrt(spread(floats))),
    quantile: ofFloats((floats, fraction) => statistics.quantile(fraction, floats, isOlder)),
    group: () => 1,
  };
  return reducers[name] ?? ((values) => values.length);
}

function valueAsLabel(name: string, { labels, value }: Sample): Sample {
  const text = isFloat(value) ? formatDecimal(value) : describeHistogram(value);
  return { labels: labels.with([[name, text]]).droppingName(false), value };
}

export function compileAggregation(node: Aggregation, compiler: Compiler): Plan {
  const name = functionNameOf(node);
  const args = node.args.items;
  const [first, last] = [args[0] as Expr, args.at(-1) as Expr];
  const valueLabel = name === "count_values" ? labelNameIn(first, compiler) : undefined;
  const parameter = args.length > 1 && !valueLabel ? compiler.compile(first) : undefined;
  const subject = compiler.compile(last);
  const isBy = !hasKeyword(node.grouping, "without");
  const names = labelsOf(node.grouping).concat(isBy && valueLabel ? [valueLabel] : []);
  const groupOf = groupingBy(names, isBy, compiler);
  const common = {
    at: node,
    name,
    subject,
    inputs: parameter ? [parameter, subject] : [subject],
    isInPlace: !valueLabel && !compiler.prometheus2Behaviour.has("olderSampleCount"),
  };

  if (parameter && SAMPLING.has(name)) {
    const pick = pickerFor(name);
    return {
      ...common,
      kind: "each",
      relabel: unchanged,
      isUnpredictable: !(Math.abs(signedValue(first, true) ?? NaN) < 2 ** 53),
      compute(time, run) {
        const pickFrom = pick(run.scalar(parameter, time));
        const groups = groupByLabels(run.evaluate(subject, time), groupOf);
        return groups.flatMap(({ members }) => pickFrom(members));
      },
    };
  }

  const reduce = reducerFor(name, compiler);
  return {
    ...common,
    kind: "group",
    relabel: groupOf,
    isUnpredictable: valueLabel !== undefined,
    compute(time, run) {
      const fraction = parameter ? run.scalar(parameter, time) : NaN;
      let vector = run.evaluate(subject, time);
      if (valueLabel) vector = vector.map((sample) => valueAsLabel(valueLabel, sample));
      const samples: Sample[] = [];
      for (const { labels, members } of groupByLabels(vector, groupOf)) {
        const values = members.map((member) => member.value);
        const value = reduce(values, fraction);
        const dropsName = members.some((member) => member.labels.dropsName);
        if (value !== undefined) samples.push({ labels: labels.droppingName(dropsName), value });
      }
      return samples;
    },
  };
}
