import { exponentialBound, hasCustomBounds, upperBound, type Histogram } from "./histogram.js";

/** A layout holds the fields of a histogram that decide where its buckets begin and end. */
export type Layout = Pick<Histogram, "schema" | "zeroThreshold" | "customBounds">;

/** Returns the finest layout that fits all histograms, or undefined if custom meets exponential. */
export function commonLayout(histograms: readonly Histogram[]): Layout | undefined {
  const custom = histograms.filter(hasCustomBounds);
  if (custom.length > 0 && custom.length < histograms.length) return undefined;
  const customBounds = (custom[0]?.customBounds ?? []).filter((bound) =>
    custom.every((histogram) => histogram.customBounds.includes(bound)),
  );
  const schema = histograms.reduce((lowest, each) => Math.min(lowest, each.schema), Infinity);
  let zeroThreshold = histograms.reduce((widest, each) => Math.max(widest, each.zeroThreshold), 0);
  for (let before = -1; zeroThreshold > before;) {
    before = zeroThreshold;
    zeroThreshold = histograms.reduce((edge, each) => edgeOfWiderZero(each, edge), before);
  }
  return { schema, zeroThreshold, customBounds };
}

/** Raises a zero threshold that falls inside a non-empty bucket to that bucket's outer bound. */
function edgeOfWiderZero(histogram: Histogram, threshold: number): number {
  if (threshold === histogram.zeroThreshold) return threshold;
  for (const [index, count] of [...histogram.positive, ...histogram.negative]) {
    const outer = upperBound(histogram, index);
    if (count !== 0 && upperBound(histogram, index - 1) < threshold && threshold < outer)
      return outer;
  }
  return threshold;
}

/** Returns a bucket's index in a coarser layout, or "zero" if it merges into the zero bucket. */
export function placeIn(layout: Layout, histogram: Histogram, index: number): number | "zero" {
  if (hasCustomBounds(histogram)) {
    const bound = upperBound(histogram, index);
    const place = layout.customBounds.findIndex((each) => each >= bound);
    return place < 0 ? layout.customBounds.length : place;
  }
  const isInZeroBucket =
    layout.zeroThreshold > histogram.zeroThreshold &&
    exponentialBound(index - 1, histogram.schema) < layout.zeroThreshold;
  return isInZeroBucket ? "zero" : ((index - 1) >> (histogram.schema - layout.schema)) + 1;
}
