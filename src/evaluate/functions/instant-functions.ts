import { nativeVariance } from "../histogram/estimate.js";
import type { Histogram } from "../histogram/histogram.js";
import { larger, smaller } from "../math/floats.js";
import { exp, ln, log10, log2 } from "../math/powers.js";
import * as trigonometry from "../math/trigonometry.js";
import { dayOfYear } from "../template/functions/time-layout.js";
import type { Engine } from "../versions.js";

type FloatFunction = (value: number, ...parameters: number[]) => number | undefined;

const clamp = (value: number, lowest: number, highest: number): number | undefined =>
  highest < lowest ? undefined : larger(lowest, smaller(highest, value));

const FLOAT_FUNCTIONS: Readonly<Record<string, FloatFunction>> = {
  ...{ abs: Math.abs, ceil: Math.ceil, floor: Math.floor, sqrt: Math.sqrt, sgn: Math.sign },
  ...{ exp, ln, log2, log10, atanh: Math.atanh },
  ...trigonometry,
  deg: (radians) => radians * (180 / Math.PI),
  rad: (degrees) => degrees * (Math.PI / 180),
  round: (value, unit = 1) => Math.floor(value * (1 / unit) + 0.5) / (1 / unit),
  clamp,
  clamp_min: (value, lowest) => clamp(value, lowest, Infinity),
  clamp_max: (value, highest) => clamp(value, -Infinity, highest),
};

const PROMETHEUS_2_FUNCTIONS: Readonly<Record<string, FloatFunction>> = {
  deg: (radians) => (radians * 180) / Math.PI,
  rad: (degrees) => (degrees * Math.PI) / 180,
  clamp_min: larger,
  clamp_max: smaller,
};

/** The calendar repeats every 400 years, so a huge timestamp is reduced modulo this period. */
const CYCLE_SECONDS = 146_097n * 86_400n;

const ofDate =
  (read: (date: Date, yearsBefore: number) => number): FloatFunction =>
  (value) => {
    if (Math.abs(value) < 1e10) return read(new Date(Math.trunc(value) * 1000), 0);
    // In Go, every timestamp that overflows a 64-bit integer gives the date of this same second.
    const seconds = Math.abs(value) < 2 ** 63 ? BigInt(Math.trunc(value)) : 2n ** 63n;
    const date = new Date(Number(seconds % CYCLE_SECONDS) * 1000);
    return read(date, Number(seconds / CYCLE_SECONDS) * 400);
  };

const DATE_FUNCTIONS: Readonly<Record<string, FloatFunction>> = {
  minute: ofDate((date) => date.getUTCMinutes()),
  hour: ofDate((date) => date.getUTCHours()),
  day_of_week: ofDate((date) => date.getUTCDay()),
  day_of_month: ofDate((date) => date.getUTCDate()),
  day_of_year: ofDate(dayOfYear),
  days_in_month: ofDate((date) =>
    new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 0)).getUTCDate(),
  ),
  month: ofDate((date) => date.getUTCMonth() + 1),
  year: ofDate((date, yearsBefore) => yearsBefore + date.getUTCFullYear()),
};

export function floatFunction(name: string, engine: Engine): FloatFunction | undefined {
  const older = engine.prometheus2Behaviour.has("olderArithmetic") ? PROMETHEUS_2_FUNCTIONS : {};
  return older[name] ?? FLOAT_FUNCTIONS[name] ?? DATE_FUNCTIONS[name];
}

export const HISTOGRAM_FUNCTIONS: Readonly<Record<string, (histogram: Histogram) => number>> = {
  histogram_count: ({ count }) => count,
  histogram_sum: ({ sum }) => sum,
  histogram_avg: ({ sum, count }) => sum / count,
  histogram_stdvar: nativeVariance,
  histogram_stddev: (histogram) => Math.sqrt(nativeVariance(histogram)),
};
