import { Labels } from "./labels.js";
import { LimitError } from "./limit-error.js";
import type { Plan, RangePlan, Selection } from "./plan.js";
import type { Tally } from "./run.js";
import { MAX_HELD_SAMPLES, peakOf } from "./sample-limit.js";
import { QueryError, relabelled, requireDistinct, type Sample, type Vector } from "./values.js";
import { LOOKBACK } from "./versions.js";

// Nearly every query error comes from series with the same labels. If no labels collide when all
// series exist at once and every comparison is true, then the query cannot fail at any time.

/** These callbacks predict what the storage will hold, before any sample is loaded. */
export interface ExpectedStorage {
  /** Lists all series that a selector could match, or undefined if unknown or with histograms. */
  readonly seriesFor: (selection: Selection) => readonly Labels[] | undefined;
  /** Returns the most samples that one matching series can have in `length` milliseconds. */
  readonly mostSamplesIn: (length: number, selection: Selection) => number;
}

/** Lists every label set that a query could return. Returns undefined if the query might fail. */
export function predictLabels(plan: Plan, storage: ExpectedStorage): Labels[] | undefined {
  const predictor = new LabelPredictor(storage);
  try {
    const result = predictor.of(plan, 0, 1);
    const fits = peakOf(plan, predictor.tallies) <= MAX_HELD_SAMPLES;
    return fits ? result.map(({ labels }) => labels) : undefined;
  } catch (error) {
    if (error instanceof QueryError || error instanceof LimitError) return undefined;
    throw error;
  }
}

const mayFail = (): QueryError => new QueryError("the query may fail");

const sampleOf = ({ labels }: { labels: Labels }): Sample => ({ labels, value: NaN });

const merged = (vector: Vector): Vector => [
  ...new Map(vector.map((sample) => [sample.labels.key, sample])).values(),
];

class LabelPredictor {
  /** This map holds an upper bound on the number of samples that each plan produces. */
  readonly tallies = new Map<Plan, Tally>();

  constructor(private readonly storage: ExpectedStorage) {}

  /** Predicts the series of a plan that a subquery evaluates `steps` times within `span` ms. */
  of(plan: Plan, span: number, steps: number): Vector {
    if (plan.isUnpredictable) throw mayFail();
    if (plan.kind === "range") return this.ofRange(plan, span, steps);
    const results = new Map(plan.inputs.map((input) => [input, this.of(input, span, steps)]));
    const result = this.combine(plan, (input) => results.get(input) ?? []);
    this.tallies.set(plan, { total: result.length * steps, latest: result.length, mostHeld: 0 });
    return result;
  }

  private combine(plan: Exclude<Plan, RangePlan>, resultOf: (input: Plan) => Vector): Vector {
    switch (plan.kind) {
      case "scalar":
        return [sampleOf({ labels: Labels.NONE })];
      case "absent":
        return [sampleOf(plan)];
      case "selector":
        return this.selected(plan.selection);
      case "each":
        return requireDistinct(relabelled(resultOf(plan.subject), plan.relabel));
      case "group": {
        const groups = merged(relabelled(resultOf(plan.subject), plan.relabel));
        return plan.rename ? requireDistinct(relabelled(groups, plan.rename)) : groups;
      }
      case "set":
        return merged(plan.operator === "or" ? plan.inputs.flatMap(resultOf) : resultOf(plan.left));
      case "pair":
        return requireDistinct(plan.match(resultOf(plan.left), resultOf(plan.right)).map(sampleOf));
    }
  }

  private ofRange(plan: RangePlan, span: number, steps: number): Vector {
    const { source, length, shift } = plan.window;
    const inner = source.kind === "subquery" ? source.inner : undefined;
    for (const input of plan.inputs) if (input !== inner) this.of(input, span, steps);

    const maxAge = length + (shift.extension ? 2 * LOOKBACK : 0);
    const stepsIn = (time: number, step: number): number => Math.floor(time / step) + 1;
    const [series, samples] =
      source.kind === "stored"
        ? [this.selected(source.selection), this.storage.mostSamplesIn(maxAge, source.selection)]
        : [
            this.of(source.inner, span + maxAge, stepsIn(span + maxAge, source.step)),
            stepsIn(maxAge, source.step),
          ];
    const result = requireDistinct(relabelled(series, plan.relabel));
    const mostHeld = result.length > 0 ? samples + result.length : 0;
    this.tallies.set(plan, { total: result.length * steps, latest: result.length, mostHeld });
    return result;
  }

  private selected(selection: Selection): Vector {
    const series = this.storage.seriesFor(selection);
    if (!series) throw mayFail();
    return merged(series.map((labels) => sampleOf({ labels })));
  }
}
