import { findRepeated, Labels, unchanged, type Relabel } from "./labels.js";
import type { Plan, RangePlan, Selection } from "./plan.js";
import type { Tally } from "./run.js";
import { MAX_HELD_SAMPLES, peakOf } from "./sample-limit.js";
import { QueryError, type Vector } from "./values.js";
import { LOOKBACK } from "./versions.js";

// Nearly every error of a query comes from series whose labels collide. If there is none when all
// series are there at once and every comparison holds, there is none at any time.

/** What is known about a storage before it is filled. */
export interface ExpectedStorage {
  /** Every series that a selector could ever find. Undefined if unknown, or if one has histograms. */
  readonly seriesFor: (selection: Selection) => readonly Labels[] | undefined;
  /** The most samples that one series of a selector has within a span of time. */
  readonly mostSamplesIn: (length: number, selection: Selection) => number;
}

/** Every set of labels that a query could ever return. Undefined unless it can never fail. */
export function predictLabels(plan: Plan, outlook: ExpectedStorage): Labels[] | undefined {
  const forecast = new Forecast(outlook);
  try {
    const result = forecast.of(plan, 0, 1);
    const fits = peakOf(plan, forecast.tallies) <= MAX_HELD_SAMPLES;
    return fits ? result.map(({ labels }) => labels) : undefined;
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

const mayFail = (): QueryError => new QueryError("the query may fail");

const samplesWith = (all: readonly Labels[]): Vector =>
  all.map((labels) => ({ labels, value: NaN }));

const relabelled = (series: readonly { labels: Labels }[], relabel: Relabel): Vector =>
  samplesWith(series.map(({ labels }) => relabel(labels)));

const merged = (vector: Vector): Vector => [
  ...new Map(vector.map((sample) => [sample.labels.key, sample])).values(),
];

function distinct(vector: Vector): Vector {
  if (findRepeated(vector)) throw mayFail();
  return vector;
}

class Forecast {
  /** The most samples that each plan could handle. */
  readonly tallies = new Map<Plan, Tally>();

  constructor(private readonly outlook: ExpectedStorage) {}

  /** Within subqueries, a plan is evaluated `steps` times over a `span` of time. */
  of(plan: Plan, span: number, steps: number): Vector {
    if (plan.isUnpredictable) throw mayFail();
    if (plan.kind === "range") return this.ofRange(plan, span, steps);
    const results = new Map(plan.inputs.map((input) => [input, this.of(input, span, steps)]));
    const result = this.combine(plan, (input) => results.get(input) ?? []);
    this.tallies.set(plan, { total: result.length * steps, latest: result.length, widest: 0 });
    return result;
  }

  private combine(plan: Exclude<Plan, RangePlan>, resultOf: (input: Plan) => Vector): Vector {
    switch (plan.kind) {
      case "scalar":
        return samplesWith([Labels.NONE]);
      case "absent":
        return samplesWith([plan.labels]);
      case "selector":
        return this.selected(plan.selection);
      case "each":
        return distinct(relabelled(resultOf(plan.subject), plan.relabel));
      case "group": {
        const groups = merged(relabelled(resultOf(plan.subject), plan.relabel));
        return plan.rename ? distinct(relabelled(groups, plan.rename)) : groups;
      }
      case "set":
        return merged(
          resultOf(plan.left).concat(plan.operator === "or" ? resultOf(plan.right) : []),
        );
      case "pair":
        return distinct(
          relabelled(plan.match(resultOf(plan.left), resultOf(plan.right)), unchanged),
        );
    }
  }

  private ofRange(plan: RangePlan, span: number, steps: number): Vector {
    const { source, length, shift } = plan.window;
    const inner = source.kind === "subquery" ? source.inner : undefined;
    for (const input of plan.inputs) if (input !== inner) this.of(input, span, steps);

    const reach = length + (shift.extension ? 2 * LOOKBACK : 0);
    const stepsIn = (time: number, step: number): number => Math.floor(time / step) + 1;
    const [series, samples] =
      source.kind === "stored"
        ? [this.selected(source.selection), this.outlook.mostSamplesIn(reach, source.selection)]
        : [
            this.of(source.inner, span + reach, stepsIn(span + reach, source.step)),
            stepsIn(reach, source.step),
          ];
    const result = distinct(relabelled(series, plan.relabel));
    const widest = result.length > 0 ? samples + result.length : 0;
    this.tallies.set(plan, { total: result.length * steps, latest: result.length, widest });
    return result;
  }

  private selected(selection: Selection): Vector {
    const series = this.outlook.seriesFor(selection);
    if (!series) throw mayFail();
    return merged(samplesWith(series));
  }
}
