import { allPlans, selectionOf, type Plan, type Selection } from "../../evaluate/plan.js";
import type { PreparedQuery } from "../../evaluate/query.js";
import type { Rule } from "../../rules/model.js";
import type { Span } from "../../text/edits.js";
import type { Location } from "../remark.js";

// Rules as a test runs them. Durations are in milliseconds.

export interface RunnableGroup {
  readonly name: string;
  readonly rules: readonly RunnableRule[];
}

/** Its location is that of its name. */
export interface RunnableRule extends Location {
  readonly kind: "alert" | "record";
  readonly name: string;
  readonly definition: Rule;
  readonly query: PreparedQuery;
  /** Where a part of the query is written. */
  readonly locate: (span: Span) => Location;
  readonly for: number;
  readonly keepFiringFor: number;
  readonly labels: readonly RuleText[];
  readonly annotations: readonly RuleText[];
  readonly groupName: string;
  readonly queryOffset: number;
  /** The most results that the group allows, or 0. */
  readonly limit: number;
}

/** A label or an annotation. */
export interface RuleText {
  readonly name: string;
  readonly source: string;
  /**
   * What its text follows from: `nothing`, the `labels` of the sample, the `moment` with its value,
   * or the `storage`, through a query.
   */
  readonly dependsOn: "nothing" | "labels" | "moment" | "storage";
}

export const selectionsIn = (plan: Plan): Selection[] =>
  allPlans(plan).flatMap((each) => selectionOf(each) ?? []);

export const isSteady = ({ dependsOn }: RuleText): boolean =>
  dependsOn === "nothing" || dependsOn === "labels";

export const asksStorage = ({ dependsOn }: RuleText): boolean => dependsOn === "storage";
