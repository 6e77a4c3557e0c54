import { allPlans, selectionOf, type Plan, type Selection } from "../../evaluate/plan.js";
import type { PreparedQuery } from "../../evaluate/query.js";
import type { Rule } from "../../rules/model.js";
import type { Span } from "../../text/edits.js";
import type { Location } from "../remark.js";

// These types hold rules that are compiled for running in a test. Durations are in milliseconds.

export interface RunnableGroup {
  readonly name: string;
  readonly rules: readonly RunnableRule[];
}

/** A runnable rule is compiled for a test. Its `file` and `at` point at the rule's name. */
export interface RunnableRule extends Location {
  readonly kind: "alert" | "record";
  readonly name: string;
  readonly definition: Rule;
  readonly query: PreparedQuery;
  /** Maps a span in the query to its position in the rule file. */
  readonly locate: (span: Span) => Location;
  readonly for: number;
  readonly keepFiringFor: number;
  readonly labels: readonly RuleText[];
  readonly annotations: readonly RuleText[];
  readonly groupName: string;
  readonly queryOffset: number;
  /** This is the group's `limit` on a rule's series or alerts, or 0 for no limit. */
  readonly limit: number;
}

/** This is a label or an annotation of a rule, whose `source` may be a template. */
export interface RuleText {
  readonly name: string;
  readonly source: string;
  /**
   * The expanded text depends on `nothing`, on the sample's `labels`, also on the evaluation's
   * `time` or value, or also on the `storage`, through a call of `query`.
   */
  readonly dependsOn: "nothing" | "labels" | "time" | "storage";
}

export const selectionsIn = (plan: Plan): Selection[] =>
  allPlans(plan).flatMap((each) => selectionOf(each) ?? []);

export const isStable = ({ dependsOn }: RuleText): boolean =>
  dependsOn === "nothing" || dependsOn === "labels";

export const callsQuery = ({ dependsOn }: RuleText): boolean => dependsOn === "storage";
