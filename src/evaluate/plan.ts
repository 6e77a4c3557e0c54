import type { MatcherValue } from "../languages/promql/literals.js";
import type { Expr } from "../languages/promql/tree.js";
import type { Span } from "../text/edits.js";
import type { Labels, Relabel } from "./labels.js";
import type { Computable, Run } from "./run.js";
import type { Series } from "./series.js";
import type { SeriesTest } from "./storage.js";
import type { Vector } from "./values.js";
import { LOOKBACK, type Engine } from "./versions.js";

// A query is compiled once into a tree of plans, which is then evaluated at one instant at a time.
// Each plan also describes how it changes labels. That description is used to explain an empty
// result, and to prove that an evaluation cannot fail.

export type Plan =
  ScalarPlan | SelectorPlan | RangePlan | EachPlan | GroupPlan | AbsentPlan | SetPlan | PairPlan;

interface Step extends Computable {
  /** The inputs are the child plans, in the order in which Prometheus evaluates them. */
  readonly inputs: readonly Plan[];
  /** This flag is true if sample values can change the result's labels or cause an error. */
  readonly isUnpredictable?: boolean;
  /** This flag is true if Prometheus makes no copy of the inputs, which lowers its sample count. */
  readonly isInPlace?: boolean;
}

/** A scalar plan always returns exactly one sample, which has no labels. */
export interface ScalarPlan extends Step {
  readonly kind: "scalar";
  /** This flag is true for `vector(1)` and `hour()`, whose PromQL type is instant vector. */
  readonly isVector: boolean;
}

export interface SelectorPlan extends Step {
  readonly kind: "selector";
  readonly selection: Selection;
  readonly shift: Shift;
}

/** A range plan calls a function on a range vector, as in `rate(x[5m])`. */
export interface RangePlan extends Step {
  readonly kind: "range";
  readonly name: string;
  readonly window: Window;
  readonly relabel: Relabel;
}

/** This plan returns at most one sample for each sample of its subject, as `abs(x)` does. */
export interface EachPlan extends Step {
  readonly kind: "each";
  readonly name: string;
  readonly subject: Plan;
  readonly relabel: Relabel;
}

/** This plan returns one sample or none for each group of its subject's samples, as `sum` does. */
export interface GroupPlan extends Omit<EachPlan, "kind"> {
  readonly kind: "group";
  /** This function changes each group's labels after grouping, such as by dropping the name. */
  readonly rename?: Relabel;
}

interface AbsentPlan extends Step {
  readonly kind: "absent";
  readonly subject: Plan;
  readonly labels: Labels;
}

export interface Operation extends Omit<Step, "compute"> {
  readonly operator: string;
  readonly left: Plan;
  readonly right: Plan;
  /** Returns the labels that must be equal for a left and a right sample to match. */
  readonly signatureOf: Relabel;
}

/** A set plan applies `and`, `or` or `unless`. */
export interface SetPlan extends Step, Operation {
  readonly kind: "set";
}

/** A pair plan applies an arithmetic or comparison operator to two instant vectors. */
export interface PairPlan extends Step, Operation {
  readonly kind: "pair";
  /** Matches left samples with right samples, and omits the pairs that `takesPart` rejects. */
  readonly match: (left: Vector, right: Vector, takesPart?: (pair: Pair) => boolean) => Pair[];
}

export interface Pair {
  readonly labels: Labels;
  readonly left: Vector[number];
  readonly right: Vector[number];
}

export interface Selection {
  readonly at: Span;
  /** The matchers include the metric name: `up` has the matcher `__name__="up"`. */
  readonly matchers: readonly Matcher[];
  readonly matches: SeriesTest;
}

export interface Matcher extends MatcherValue {
  readonly accepts: (value: string) => boolean;
}

/** A shift holds a selector's modifiers: `offset`, `@` (`pinnedTo`), `anchored` or `smoothed`. */
export interface Shift {
  readonly offset: number;
  readonly pinnedTo: ((run: Run) => number) | undefined;
  readonly extension: "anchored" | "smoothed" | undefined;
}

export const shifted = (time: number, { offset, pinnedTo }: Shift, run: Run): number =>
  (pinnedTo ? pinnedTo(run) : time) - offset;

/** A window is a range selector such as `x[5m]`, or a subquery such as `x[1h:5m]`. */
export interface Window {
  readonly at: Span;
  readonly length: number;
  readonly shift: Shift;
  readonly source:
    | { readonly kind: "stored"; readonly selection: Selection }
    | { readonly kind: "subquery"; readonly inner: Plan; readonly step: number };
  /** Returns the series that may have samples between the times `earliest` and `latest`. */
  readonly seriesIn: (earliest: number, latest: number, run: Run) => readonly Series[];
}

/** A range call holds the inputs of a function such as `rate`, other than the samples. */
export interface RangeCall {
  readonly start: number;
  readonly end: number;
  /** This is the evaluation time. Unlike `start` and `end`, it is not moved by `offset` or `@`. */
  readonly time: number;
  readonly scalars: readonly number[];
  readonly extension: Shift["extension"];
  readonly engine: Engine;
}

export interface Settings extends Engine {
  /** A subquery that names no step, such as `x[1h:]`, uses this step. */
  readonly defaultStep: number;
  /** This field is set only for a range query. Rules are always instant queries. */
  readonly range?: { readonly start: number; readonly end: number; readonly step: number };
}

export interface Compiler extends Settings {
  readonly compile: (node: Expr) => Plan;
}

export const isScalar = (plan: Plan): boolean => plan.kind === "scalar" && !plan.isVector;

export function allPlans(root: Plan): Plan[] {
  const plans = [root];
  for (const plan of plans) plans.push(...plan.inputs);
  return plans;
}

export function selectionOf(plan: Plan): Selection | undefined {
  if (plan.kind === "selector") return plan.selection;
  const source = plan.kind === "range" ? plan.window.source : undefined;
  return source?.kind === "stored" ? source.selection : undefined;
}

function lookbackBy({ offset, pinnedTo, extension }: Shift): number {
  if (pinnedTo || offset < 0 || extension === "smoothed") return Infinity;
  return offset + (extension ? LOOKBACK : 0);
}

/**
 * Returns the age of the oldest sample that can affect a plan's result. Returns Infinity if the
 * plan uses `@` or can read samples from after the evaluation time.
 */
export function lookbackOf(plan: Plan): number {
  if (plan.kind === "selector") return lookbackBy(plan.shift) + LOOKBACK;
  const ofInputs = plan.inputs.reduce((most, input) => Math.max(most, lookbackOf(input)), 0);
  if (plan.kind !== "range") return ofInputs;
  return ofInputs + lookbackBy(plan.window.shift) + plan.window.length;
}
