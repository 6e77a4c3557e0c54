import { formatGeneral } from "../../languages/promql/print/go-numbers.js";
import {
  bucketsOn,
  hasCustomBounds,
  zeroBucket,
  type Bucket,
  type Counts,
  type Histogram,
} from "./histogram.js";

/** A longer run of empty buckets is abbreviated as `0xN`, to keep the text within memory. */
const LONGEST_GAP = 1 << 20;

/** Formats `offset:` and `buckets:[…]`, from the first to the last bucket that is not empty. */
function bucketFields(prefix: string, counts: Counts): string[] {
  const filled = [...counts].filter(([, count]) => count !== 0).map(([index]) => index);
  const [first, last = Infinity] = [filled[0], filled.at(-1)];
  if (first === undefined) return [];
  const inner = [...counts].filter(([index]) => index >= first && index <= last);
  let next = first;
  const written = inner.map(([index, count]) => {
    const gap = index - next;
    next = index + 1;
    return (gap > LONGEST_GAP ? `0x${gap - 1} ` : "0 ".repeat(gap)) + formatGeneral(count);
  });
  const offset = first === 0 ? [] : [`${prefix}offset:${first}`];
  return [...offset, `${prefix}buckets:[${written.join(" ")}]`];
}

/** Formats a histogram as `{{count:3 sum:5 buckets:[1 2]}}`, the text that promtool compares. */
export function toNotation(histogram: Histogram): string {
  const { schema, count, sum, hint, positive, negative } = histogram;
  const field = (name: string, value: number): string[] =>
    value === 0 ? [] : [`${name}:${formatGeneral(value)}`];
  const isCustom = hasCustomBounds(histogram);
  const layout = isCustom
    ? [`custom_values:[${histogram.customBounds.map(formatGeneral).join(" ")}]`]
    : [...field("z_bucket", histogram.zeroCount), ...field("z_bucket_w", histogram.zeroThreshold)];
  const fields = [
    ...field("schema", schema),
    ...field("count", count),
    ...field("sum", sum),
    ...layout,
    ...(hint === "unknown" ? [] : [`counter_reset_hint:${hint}`]),
    ...bucketFields("", positive),
    ...(isCustom ? [] : bucketFields("n_", negative)),
  ];
  return `{{${fields.join(" ")}}}`;
}

/** Formats a histogram for `count_values` and templates: `{count:3, sum:5, (0.5,1]:1, (1,2]:2}`. */
export function describeHistogram(histogram: Histogram): string {
  const isCustom = hasCustomBounds(histogram);
  const describe = ({ side, index, lower, upper, count }: Bucket): string => {
    const open = side !== "positive" || (isCustom && index === 0) ? "[" : "(";
    const close = side === "negative" ? ")" : "]";
    return `${open}${formatGeneral(lower)},${formatGeneral(upper)}${close}:${formatGeneral(count)}`;
  };
  const buckets = [
    ...bucketsOn("negative", histogram).reverse(),
    zeroBucket(histogram),
    ...bucketsOn("positive", histogram),
  ];
  const totals = [`count:${formatGeneral(histogram.count)}`, `sum:${formatGeneral(histogram.sum)}`];
  return `{${[...totals, ...buckets.filter(({ count }) => count !== 0).map(describe)].join(", ")}}`;
}
