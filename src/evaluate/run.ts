import type { Span } from "../text/edits.js";
import type { Series } from "./series.js";
import type { Storage } from "./storage.js";
import { LimitError } from "./limit-error.js";
import { isFloat, QueryError, type Value, type Vector } from "./values.js";

const MAX_SUBQUERY_STEPS = 1_000_000;

/** This is the part of a query's plan that a run needs in order to evaluate the plan. */
export interface Computable {
  /** This span is the part of the query's text from which the plan was compiled. */
  readonly at: Span;
  /** Call this function only through `Run.evaluate`, which counts samples and locates errors. */
  readonly compute: (time: number, run: Run) => Vector;
}

/** A tally counts the samples that one plan has produced, over all the steps of any subquery. */
export interface Tally {
  total: number;
  /** This field counts the samples in the plan's most recent result. */
  latest: number;
  /** This field is the most samples that a range function such as `rate` has held at one time. */
  mostHeld: number;
}

interface SubqueryProgress {
  nextTime: number;
  size: number;
  readonly series: Map<string, Series>;
}

/** Returns a value's weight in Prometheus's sample limit. A histogram weighs 1 per 16 bytes. */
function sizeOfValue(value: Value): number {
  if (isFloat(value)) return 1;
  const { positive, negative, customBounds } = value;
  const spans = Math.sign(positive.size) + Math.sign(negative.size);
  return 11 + Math.floor((spans + positive.size + negative.size + customBounds.length) / 2);
}

/** A run holds the state of one evaluation of a whole query at one instant. */
export class Run {
  readonly tallies = new Map<Computable, Tally>();
  /** Each key is the `Window` of a subquery. */
  readonly subqueries = new Map<object, SubqueryProgress>();
  private steps = 0;

  constructor(
    readonly storage: Storage,
    readonly time: number,
  ) {}

  evaluate(plan: Computable, time: number): Vector {
    try {
      const vector = plan.compute(time, this);
      const tally = this.tallyOf(plan);
      tally.latest = this.storage.hasHistograms
        ? this.sizeOf(vector.map(({ value }) => value))
        : vector.length;
      tally.total += tally.latest;
      return vector;
    } catch (error) {
      if (error instanceof QueryError) error.at ??= plan.at;
      throw error;
    }
  }

  scalar(plan: Computable, time: number): number {
    return this.evaluate(plan, time)[0]?.value as number;
  }

  tallyOf(plan: Computable): Tally {
    let tally = this.tallies.get(plan);
    if (!tally) this.tallies.set(plan, (tally = { total: 0, latest: 0, mostHeld: 0 }));
    return tally;
  }

  sizeOf(values: readonly Value[]): number {
    if (!this.storage.hasHistograms) return values.length;
    return values.reduce<number>((size, value) => size + sizeOfValue(value), 0);
  }

  countSubqueryStep(): void {
    if (++this.steps > MAX_SUBQUERY_STEPS)
      throw new LimitError("the query's subqueries take more than the limit of 1 million steps");
  }
}
