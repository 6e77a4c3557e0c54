import type { Call, Expr } from "../../languages/promql/tree.js";
import { listOf } from "../../text/words.js";
import { unchanged } from "../labels.js";
import { shifted, type Compiler, type RangePlan, type Window } from "../plan.js";
import type { Run } from "../run.js";
import { duplicateCheck } from "../basic-plans.js";
import { QueryError, type Sample } from "../values.js";
import { LOOKBACK, nameRemover, maxAgeIn, type Engine } from "../versions.js";
import { compileWindow } from "../window.js";
import { RANGE_FUNCTIONS } from "./range-functions.js";

const EXTENDED_FUNCTIONS = {
  anchored: ["changes", "delta", "increase", "rate", "resets"],
  smoothed: ["delta", "increase", "rate"],
};

const KEEP_NAME = new Set(["first_over_time", "last_over_time"]);

/** Returns the end time of a range, and the earliest and latest times of samples that it reads. */
export function boundsOf(
  { length, shift }: Window,
  time: number,
  run: Run,
  engine: Engine,
): { end: number; earliest: number; latest: number } {
  const end = shifted(time, shift, run);
  const earliest = end - maxAgeIn(length + (shift.extension ? LOOKBACK : 0), engine);
  return { end, earliest, latest: end + (shift.extension === "smoothed" ? LOOKBACK : 0) };
}

/** Compiles a call of the range function `name`, which may differ from the name in the query. */
export function compileRangeCall(node: Call, name: string, compiler: Compiler): RangePlan {
  const args = node.args.items;
  const rangeIndex = name === "quantile_over_time" ? 1 : 0;
  const window = compileWindow(args[rangeIndex] as Expr, compiler);
  const parameters = args.filter((_, index) => index !== rangeIndex).map(compiler.compile);
  const { extension } = window.shift;
  if (extension && !EXTENDED_FUNCTIONS[extension].includes(name)) {
    const allowed = listOf(EXTENDED_FUNCTIONS[extension]);
    throw new QueryError(`${extension} can only be used with ${allowed}`, node);
  }
  const valueOf = RANGE_FUNCTIONS[name];
  const relabel = KEEP_NAME.has(name) ? unchanged : nameRemover(compiler);
  // `absent_over_time` only tests whether any series exists, so duplicate labels are no error.
  const check = duplicateCheck(node.name.text === name ? relabel : unchanged, compiler);

  const plan: RangePlan = {
    kind: "range",
    ...{ at: node, name, window, relabel },
    inputs: window.source.kind === "subquery" ? [window.source.inner, ...parameters] : parameters,
    // Only exponential smoothing takes two scalars, and it fails if either is outside 0 to 1.
    isUnpredictable: parameters.length === 2,
    compute(time, run) {
      const { end, earliest, latest } = boundsOf(window, time, run, compiler);
      const allSeries = window.seriesIn(earliest, latest, run);
      const scalars = parameters.map((parameter) => run.scalar(parameter, time));
      const call = { start: end - window.length, end, time, scalars, extension, engine: compiler };
      const tally = run.tallyOf(plan);
      const samples: Sample[] = [];
      for (const series of allSeries) {
        const points = series.between(earliest, latest);
        const value = points.length > 0 ? valueOf?.(points, call) : undefined;
        if (value !== undefined) samples.push({ labels: relabel(series.labels), value });
        const size = points.hasNoHistograms ? points.length : run.sizeOf(points.values);
        tally.mostHeld = Math.max(tally.mostHeld, size + samples.length);
      }
      return check(samples);
    },
  };
  return plan;
}
