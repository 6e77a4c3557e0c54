import { perNode } from "../languages/promql/per-node.js";
import { withoutParens, type Expr, type Range, type Selector } from "../languages/promql/tree.js";
import { withUnknownReset } from "./histogram/histogram.js";
import { lengthOf, readModifiers } from "./modifiers.js";
import { allPlans, lookbackOf, type Compiler, type Plan, type Window } from "./plan.js";
import type { Run } from "./run.js";
import { MAX_HELD_SAMPLES, tooManySamples } from "./sample-limit.js";
import { compileSelection } from "./select.js";
import { Series } from "./series.js";
import type { Storage } from "./storage.js";
import { isFloat, requireDistinct, type Vector } from "./values.js";

export function compileWindow(node: Expr, compiler: Compiler): Window {
  const modified = readModifiers(withoutParens(node), compiler);
  const range = modified.range as Range;
  const common = { at: node, length: lengthOf(range.duration, compiler), shift: modified.shift };
  if (!range.colon) {
    const selection = compileSelection(modified.subject as Selector, compiler);
    return {
      ...common,
      source: { kind: "stored", selection },
      seriesIn: (_earliest, _latest, run) => run.storage.select(selection.matches),
    };
  }
  const step = (range.step && lengthOf(range.step, compiler)) || compiler.defaultStep;
  return subquery(common, compiler.compile(modified.subject), step);
}

/** Makes the window of a subquery, which evaluates `inner` at each multiple of `step`. */
function subquery(common: Omit<Window, "source" | "seriesIn">, inner: Plan, step: number): Window {
  const resultAt = cacheSteps(inner, common.length);
  const window: Window = {
    ...common,
    source: { kind: "subquery", inner, step },
    seriesIn(earliest, latest, run) {
      // In a nested subquery, each window continues from the step at which the last window ended.
      const progress = run.subqueries.get(window) ?? {
        // Adding 0 turns -0 into 0, so that `time()` never returns -0.
        nextTime: Math.ceil(earliest / step) * step + 0,
        size: 0,
        series: new Map<string, Series>(),
      };
      run.subqueries.set(window, progress);
      for (; progress.nextTime <= latest; progress.nextTime += step) {
        run.countSubqueryStep();
        for (const { labels, value } of resultAt(progress.nextTime, run)) {
          let series = progress.series.get(labels.key);
          if (!series) progress.series.set(labels.key, (series = new Series(labels)));
          series.add(progress.nextTime, isFloat(value) ? value : withUnknownReset(value));
          if (++progress.size > MAX_HELD_SAMPLES) throw tooManySamples();
        }
      }
      return [...progress.series.values()];
    },
  };
  return window;
}

interface CachedStep {
  readonly vector: Vector;
  /** These are the numbers of samples that each plan inside the subquery returned at this step. */
  readonly sizes: readonly number[];
}

/** Caches a subquery's result at each step, since the rule's next evaluation repeats most steps. */
function cacheSteps(inner: Plan, length: number): (time: number, run: Run) => Vector {
  const compute = (time: number, run: Run): Vector => requireDistinct(run.evaluate(inner, time));
  const plans = allPlans(inner);
  const nests = plans.some(
    (plan) => plan.kind === "range" && plan.window.source.kind === "subquery",
  );
  if (nests || lookbackOf(inner) === Infinity) return compute;

  const stepsIn = perNode<Map<number, CachedStep>, Storage>(() => new Map());
  return (time, run) => {
    if (time >= run.storage.settledBefore) return compute(time, run);
    const steps = stepsIn(run.storage);
    const known = steps.get(time);
    if (known) {
      plans.forEach((plan, index) => (run.tallyOf(plan).total += known.sizes[index] ?? 0));
      return known.vector;
    }
    const vector = compute(time, run);
    steps.set(time, { vector, sizes: plans.map((plan) => run.tallyOf(plan).latest) });
    for (const earlier of steps.keys()) {
      if (earlier >= time - length) break;
      steps.delete(earlier);
    }
    return vector;
  };
}
