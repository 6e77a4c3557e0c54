import type { Call, Expr } from "../../languages/promql/tree.js";
import { listOf } from "../../text/words.js";
import { unchanged } from "../labels.js";
import { shifted, type Compiler, type RangePlan, type Window } from "../plan.js";
import type { Run } from "../run.js";
import { distinctness } from "../basic-plans.js";
import { QueryError, type Sample } from "../values.js";
import { LOOKBACK, nameRemover, reachOf, type Engine } from "../versions.js";
import { compileWindow } from "../window.js";
import { OF_RANGES } from "./range-functions.js";

const EXTENDED_FUNCTIONS = {
  anchored: ["changes", "delta", "increase", "rate", "resets"],
  smoothed: ["delta", "increase", "rate"],
};

const KEEP_NAME = new Set(["first_over_time", "last_over_time"]);

/** Where a range ends, and the first and last moments from which it takes samples. */
export function boundsOf(
  { length, shift }: Window,
  time: number,
  run: Run,
  engine: Engine,
): { end: number; earliest: number; latest: number } {
  const end = shifted(time, shift, run);
  const earliest = end - reachOf(length + (shift.extension ? LOOKBACK : 0), engine);
  return { end, earliest, latest: end + (shift.extension === "smoothed" ? LOOKBACK : 0) };
}

/** Compiles a call as one of the function `name`, which is a key of `OF_RANGES`. */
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
  const valueOf = OF_RANGES[name];
  const relabel = KEEP_NAME.has(name) ? unchanged : nameRemover(compiler);
  // `absent_over_time` asks only whether there is any series, so it does not mind twins.
  const check = distinctness(node.name.text === name ? relabel : unchanged, compiler);

  const plan: RangePlan = {
    kind: "range",
    ...{ at: node, name, window, relabel },
    inputs: window.source.kind === "subquery" ? [window.source.inner, ...parameters] : parameters,
    // Only the smoothing functions take two scalars, and they refuse some values of them.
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
        tally.widest = Math.max(tally.widest, size + samples.length);
      }
      return check(samples);
    },
  };
  return plan;
}
