import type { MatcherValue } from "../languages/promql/literals.js";
import type { Expr } from "../languages/promql/tree.js";
import type { Span } from "../text/edits.js";
import { findRepeated, type Labels, type Relabel } from "./labels.js";
import type { Run } from "./run.js";
import type { Series } from "./series.js";
import type { SeriesTest } from "./storage.js";
import { QueryError, type Vector } from "./values.js";
import type { Engine } from "./versions.js";

// A query is compiled once into a tree of plans, and then evaluated at one instant at a time.
// Beside computing its result, a plan tells what it does to labels. From that we explain an empty
// result, and work out which evaluations cannot fail.

export type Plan =
  ScalarPlan | SelectorPlan | RangePlan | EachPlan | GroupPlan | AbsentPlan | SetPlan | PairPlan;

interface Step {
  /** The part of the query that this stands for. */
  readonly at: Span;
  /** In the order in which Prometheus evaluates them. */
  readonly inputs: readonly Plan[];
  /** Only `Run.evaluate` calls this. */
  readonly compute: (time: number, run: Run) => Vector;
  /** True where values decide which labels come out, or whether there is an error. */
  readonly isUnpredictable?: boolean;
  /** True where Prometheus makes no copy of the inputs, which counts for its limit on samples. */
  readonly isInPlace?: boolean;
}

/** Always one sample without labels. */
export interface ScalarPlan extends Step {
  readonly kind: "scalar";
  /** True for `vector(1)` and `hour()`, whose type is not scalar. */
  readonly isVector: boolean;
}

export interface SelectorPlan extends Step {
  readonly kind: "selector";
  readonly selection: Selection;
  readonly shift: Shift;
}

/** A function of a range. */
export interface RangePlan extends Step {
  readonly kind: "range";
  readonly name: string;
  readonly window: Window;
  readonly relabel: Relabel;
}

/** At most one sample for each of its subject's. */
export interface EachPlan extends Step {
  readonly kind: "each";
  readonly name: string;
  readonly subject: Plan;
  readonly relabel: Relabel;
}

/** At most one sample for all of its subject's that get the same labels. */
export interface GroupPlan extends Omit<EachPlan, "kind"> {
  readonly kind: "group";
  /** What happens to the labels of each group afterwards. */
  readonly rename?: Relabel;
}

interface AbsentPlan extends Step {
  readonly kind: "absent";
  readonly subject: Plan;
  readonly labels: Labels;
}

interface Operation extends Step {
  readonly operator: string;
  readonly left: Plan;
  readonly right: Plan;
  /** The labels in which two samples must agree to be partners. */
  readonly signatureOf: Relabel;
}

/** `and`, `or` or `unless`. */
export interface SetPlan extends Operation {
  readonly kind: "set";
}

/** Any other operator between two vectors. */
export interface PairPlan extends Operation {
  readonly kind: "pair";
  /** Finds the partners. By default all take part, whatever their values. */
  readonly match: (left: Vector, right: Vector, takesPart?: (pair: Pair) => boolean) => Pair[];
}

export interface Pair {
  readonly labels: Labels;
  readonly left: Vector[number];
  readonly right: Vector[number];
}

export interface Selection {
  readonly at: Span;
  /** With the metric's name among them. */
  readonly matchers: readonly Matcher[];
  readonly matches: SeriesTest;
}

export interface Matcher extends MatcherValue {
  readonly accepts: (value: string) => boolean;
}

/** What `offset`, `@`, `anchored` and `smoothed` do. */
export interface Shift {
  readonly offset: number;
  readonly pinnedTo: ((run: Run) => number) | undefined;
  readonly extension: "anchored" | "smoothed" | undefined;
}

export const shifted = (time: number, { offset, pinnedTo }: Shift, run: Run): number =>
  (pinnedTo ? pinnedTo(run) : time) - offset;

/** A range selector or a subquery. */
export interface Window {
  readonly at: Span;
  readonly length: number;
  readonly shift: Shift;
  readonly source:
    | { readonly kind: "stored"; readonly selection: Selection }
    | { readonly kind: "subquery"; readonly inner: Plan; readonly step: number };
  /** The series that may have samples from `earliest` to `latest`. */
  readonly seriesIn: (earliest: number, latest: number, run: Run) => readonly Series[];
}

export interface Settings extends Engine {
  /** The step of a subquery that names none. */
  readonly defaultStep: number;
  /** Set when the instants belong to a range query, as they never do for a rule. */
  readonly range?: { readonly start: number; readonly end: number; readonly step: number };
}

export interface Compiler extends Settings {
  readonly compile: (node: Expr) => Plan;
}

export const isScalar = (plan: Plan): boolean => plan.kind === "scalar" && !plan.isVector;

/** A plan and all below it. */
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

export function requireDistinct(vector: Vector): Vector {
  const repeated = findRepeated(vector);
  if (!repeated) return vector;
  throw new QueryError(
    `vector cannot contain metrics with the same labelset: ${repeated.toString()}`,
  );
}
