import type { Span } from "../text/edits.js";
import { Labels, unchanged, type Relabel } from "./labels.js";
import type { EachPlan, Plan, ScalarPlan } from "./plan.js";
import type { Run } from "./run.js";
import { requireDistinct, type Sample, type Value, type Vector } from "./values.js";
import { delaysNameRemoval, type Engine } from "./versions.js";

export function scalarPlan(
  at: Span,
  inputs: readonly Plan[],
  valueAt: (time: number, run: Run) => number,
): ScalarPlan {
  const compute = (time: number, run: Run): Vector => [
    { labels: Labels.NONE, value: valueAt(time, run) },
  ];
  return { kind: "scalar", isVector: false, at, inputs, compute };
}

/** Returns a check that throws on duplicate label sets, unless that is impossible or delayed. */
export const duplicateCheck = (relabel: Relabel, engine: Engine): ((vector: Vector) => Vector) =>
  relabel === unchanged || delaysNameRemoval(engine) ? (vector) => vector : requireDistinct;

export interface Mapping extends Omit<EachPlan, "kind" | "compute"> {
  /** Computes a sample's new value from the scalar arguments, or returns undefined to drop it. */
  readonly change: (value: Value, scalars: readonly number[], time: number) => Value | undefined;
}

export function mappingPlan({ change, ...plan }: Mapping, engine: Engine): EachPlan {
  const { inputs, subject, relabel } = plan;
  const parameters = inputs.filter((input) => input !== subject);
  const check = duplicateCheck(relabel, engine);
  return {
    ...plan,
    kind: "each",
    compute(time, run) {
      const scalars = parameters.map((parameter) => run.scalar(parameter, time));
      const samples: Sample[] = [];
      for (const sample of run.evaluate(subject, time)) {
        const value = change(sample.value, scalars, time);
        if (value !== undefined) samples.push({ labels: relabel(sample.labels), value });
      }
      return check(samples);
    },
  };
}
