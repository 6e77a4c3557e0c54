import { formatGeneral } from "../../languages/promql/print/go-numbers.js";
import type { Call, Expr } from "../../languages/promql/tree.js";
import { duplicateCheck } from "../basic-plans.js";
import { classicFraction, classicQuantile, type ClassicBucket } from "../histogram/classic.js";
import { nativeFraction, nativeQuantile } from "../histogram/estimate.js";
import type { Histogram } from "../histogram/histogram.js";
import { groupByLabels, perSeries, type Labels } from "../labels.js";
import { quantileOutOfRange } from "../math/statistics.js";
import type { Compiler, GroupPlan } from "../plan.js";
import { isHistogram, type Sample, type Vector } from "../values.js";
import { nameRemover, type Engine } from "../versions.js";
import { stringIn } from "./labels.js";

/** Reads a classic bucket's `le` label as a number. Returns NaN if it is missing or invalid. */
export const upperBoundOf = perSeries((labels) => {
  const text = labels.get("le");
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  const isDecimal = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.test(text);
  return isDecimal && Number.isFinite(Number(text)) ? Number(text) : NaN;
});

const withoutBound = perSeries((labels) => labels.without(["le"]));

interface Distribution {
  readonly labels: Labels;
  readonly counts: Histogram | ClassicBucket[];
}

/** Collects a vector's native and classic histograms, and omits any that exists in both forms. */
function distributionsIn(vector: Vector): Distribution[] {
  const native: Distribution[] = [];
  const buckets: (ClassicBucket & { labels: Labels })[] = [];
  for (const { labels, value } of vector) {
    const upper = upperBoundOf(labels);
    if (isHistogram(value)) native.push({ labels, counts: value });
    else if (!Number.isNaN(upper)) buckets.push({ labels, upper, count: value });
  }
  const groups = groupByLabels(buckets, withoutBound);
  const classic = groups.map(({ labels, members }) => ({ labels, counts: members }));
  if (native.length === 0) return classic;
  const all = groupByLabels<Distribution>([...native, ...classic], (labels) => labels);
  return all.flatMap(({ members }) => (members.length === 1 ? members : []));
}

function quantileOf({ counts }: Distribution, fraction: number, engine: Engine): number {
  const outOfRange = quantileOutOfRange(fraction);
  if (outOfRange !== undefined) return outOfRange;
  if (!Array.isArray(counts)) return nativeQuantile(fraction, counts);
  const tolerance = engine.prometheus2Behaviour.has("olderArithmetic") ? 0 : 1e-12;
  return classicQuantile(fraction, counts, tolerance);
}

function fractionOf({ counts }: Distribution, scalars: readonly number[]): number {
  const [lower = NaN, upper = NaN] = scalars;
  if (Number.isNaN(lower) || Number.isNaN(upper)) return NaN;
  if (Array.isArray(counts)) return classicFraction({ lower, upper }, counts);
  return nativeFraction({ lower, upper }, counts);
}

/** Formats a quantile as a label value, as OpenMetrics does: 1 becomes "1.0". */
const quantileLabel = (fraction: number): string =>
  formatGeneral(fraction + 0).replace(/^-?\d+$/, "$&.0");

export function compileQuantileCall(node: Call, compiler: Compiler): GroupPlan {
  const name = node.name.text;
  const args = node.args.items;
  const label = name === "histogram_quantiles" ? stringIn(args[1] as Expr) : undefined;
  const subject = compiler.compile((label === undefined ? args.at(-1) : args[0]) as Expr);
  const scalarArgs = label === undefined ? args.slice(0, -1) : args.slice(2);
  const parameters = scalarArgs.map(compiler.compile);
  const removeName = nameRemover(compiler);
  const check = duplicateCheck(removeName, compiler);

  const estimate = (each: Distribution, scalars: readonly number[]): Sample[] => {
    const labels = removeName(each.labels);
    if (name === "histogram_fraction") return [{ labels, value: fractionOf(each, scalars) }];
    return scalars.map((fraction) => ({
      labels: label === undefined ? labels : labels.with([[label, quantileLabel(fraction)]]),
      value: quantileOf(each, fraction, compiler),
    }));
  };
  return {
    kind: "group",
    ...{ at: node, name, subject, inputs: [...parameters, subject] },
    relabel: withoutBound,
    rename: removeName,
    isUnpredictable: label !== undefined,
    compute(time, run) {
      const scalars = parameters.map((parameter) => run.scalar(parameter, time));
      const distributions = distributionsIn(run.evaluate(subject, time));
      return check(distributions.flatMap((each) => estimate(each, scalars)));
    },
  };
}
