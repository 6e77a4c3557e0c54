import { isInfinite, KahanSum } from "../math/floats.js";
import {
  asGauge,
  exponentialBound,
  hasCustomBounds,
  type Counts,
  type Histogram,
} from "./histogram.js";
import { commonLayout, placeIn, type Layout } from "./layout.js";

// Arithmetic on histograms returns undefined if it mixes custom and exponential buckets.

type Side = "positive" | "negative";
const SIDES: readonly Side[] = ["positive", "negative"];

/** An accumulator adds up histograms, and moves their counts into the buckets of one layout. */
class Accumulator {
  private readonly count = new KahanSum();
  private readonly sum = new KahanSum();
  private readonly zeroCount = new KahanSum();
  private readonly buckets = {
    positive: new Map<number, KahanSum>(),
    negative: new Map<number, KahanSum>(),
  };
  private hint: Histogram["hint"] | undefined;

  constructor(private readonly layout: Layout) {}

  add(histogram: Histogram): this {
    this.count.add(histogram.count);
    this.sum.add(histogram.sum);
    this.zeroCount.add(histogram.zeroCount);
    for (const side of SIDES) {
      for (const [index, count] of histogram[side]) {
        if (this.hint === undefined || !liesWithinOwnZero(histogram, index))
          this.bucket(side, placeIn(this.layout, histogram, index)).add(count);
      }
    }
    if (this.hint === undefined || histogram.hint === "gauge") this.hint = histogram.hint;
    else if (this.hint !== histogram.hint && this.hint !== "gauge") this.hint = "unknown";
    return this;
  }

  private bucket(side: Side, place: number | "zero"): KahanSum {
    if (place === "zero") return this.zeroCount;
    const bucket = this.buckets[side].get(place) ?? new KahanSum();
    this.buckets[side].set(place, bucket);
    return bucket;
  }

  read(valueOf: (sum: KahanSum) => number): Histogram {
    const counts = (side: Side): Counts => {
      const inOrder = [...this.buckets[side]].sort(([a], [b]) => a - b);
      return new Map(inOrder.map(([index, sum]) => [index, valueOf(sum)]));
    };
    return {
      ...this.layout,
      hint: this.hint ?? "unknown",
      count: valueOf(this.count),
      sum: valueOf(this.sum),
      zeroCount: valueOf(this.zeroCount),
      positive: counts("positive"),
      negative: counts("negative"),
    };
  }
}

/** Tests whether a bucket lies inside the zero bucket. Prometheus's addition skips such buckets. */
const liesWithinOwnZero = (histogram: Histogram, index: number): boolean =>
  histogram.zeroThreshold > 0 &&
  !hasCustomBounds(histogram) &&
  exponentialBound(index, histogram.schema) <= histogram.zeroThreshold;

export const inLayout = (layout: Layout, histogram: Histogram): Histogram =>
  new Accumulator(layout).add(histogram).read((sum) => sum.rounded);

export function add(a: Histogram, b: Histogram): Histogram | undefined {
  const layout = commonLayout([a, b]);
  if (!layout) return undefined;
  // Prometheus merges exponential buckets before it adds them, which affects the rounding.
  const addend = hasCustomBounds(b) ? b : inLayout(layout, b);
  const total = new Accumulator(layout).add(a).add(addend);
  return total.read((sum) => sum.rounded);
}

function mapNumbers(histogram: Histogram, change: (count: number) => number): Histogram {
  const changeAll = (counts: Counts): Counts =>
    new Map([...counts].map(([index, count]) => [index, change(count)]));
  return {
    ...histogram,
    count: change(histogram.count),
    sum: change(histogram.sum),
    zeroCount: hasCustomBounds(histogram) ? 0 : change(histogram.zeroCount),
    positive: changeAll(histogram.positive),
    negative: changeAll(histogram.negative),
  };
}

export function multiply(histogram: Histogram, factor: number): Histogram {
  const product = mapNumbers(histogram, (count) => count * factor);
  return factor < 0 ? asGauge(product) : product;
}

export function divide(histogram: Histogram, divisor: number): Histogram {
  const quotient = mapNumbers(histogram, (count) => count / divisor);
  if (divisor === 0) return { ...quotient, positive: new Map(), negative: new Map() };
  return divisor < 0 ? asGauge(quotient) : quotient;
}

export const subtract = (a: Histogram, b: Histogram): Histogram | undefined =>
  add(a, { ...multiply(b, -1), hint: b.hint });

function accumulate(histograms: readonly Histogram[]): Accumulator | undefined {
  const layout = commonLayout(histograms);
  return layout && histograms.reduce((all, each) => all.add(each), new Accumulator(layout));
}

export const sumOfHistograms = (histograms: readonly Histogram[]): Histogram | undefined =>
  accumulate(histograms)?.read((sum) => sum.total);

export function meanOfHistograms(histograms: readonly Histogram[]): Histogram | undefined {
  const mean = accumulate(histograms)?.read((sum) => sum.dividedBy(histograms.length));
  if (!mean) return undefined;
  const { count, sum, zeroCount, positive, negative } = mean;
  const numbers = [count, sum, zeroCount, ...positive.values(), ...negative.values()];
  if (!numbers.some(isInfinite)) return mean;
  return sumOfHistograms(histograms.map((each) => divide(each, histograms.length)));
}

/** Detects a counter reset: a count fell, or the buckets changed in a way that needs a restart. */
export function wasReset(previous: Histogram, current: Histogram): boolean {
  if (current.hint === "reset" || current.hint === "not_reset") return current.hint === "reset";
  const layout = commonLayout([previous, current]);
  if (!layout || current.count < previous.count) return true;
  if (layout.schema !== current.schema || layout.zeroThreshold !== current.zeroThreshold)
    return true;
  const [before, now] = [inLayout(layout, previous), inLayout(layout, current)];
  const hasShrunk = (side: Side): boolean =>
    [...before[side]].some(([index, count]) => {
      if (liesWithinOwnZero(before, index)) return false;
      const countNow = now[side].get(index);
      return countNow === undefined ? count !== 0 : countNow < count;
    });
  return now.zeroCount < before.zeroCount || SIDES.some(hasShrunk);
}
