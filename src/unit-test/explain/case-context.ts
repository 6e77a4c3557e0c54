import type { Labels } from "../../evaluate/labels.js";
import { METRIC_NAME } from "../../languages/promql/literals.js";
import type { NamedText } from "../remark.js";
import type { RunnableIndex } from "../rules/rule-index.js";
import type { Simulation } from "../simulate/simulation.js";

/** Holds the state of a running test at the moment when one of its cases is checked. */
export interface CaseContext {
  /** This is the suite's file, in which failures are reported. */
  readonly file: NamedText;
  readonly simulation: Simulation;
  readonly index: RunnableIndex;
  readonly isFuzzy: boolean;
  readonly showsDiff: boolean;
}

/** Returns whether a series with these labels could lead to the expected result that is missing. */
export type IsWanted = (labels: Labels) => boolean;

/** Accepts a series unless it has a wanted label with another value. A missing label may be added later. */
export const agreesWith =
  (wanted: Labels): IsWanted =>
  (labels) =>
    wanted.pairs.every(
      ([name, value]) => name === METRIC_NAME || [value, ""].includes(labels.get(name)),
    );

const MOST_NAMED = 3;

/** Joins the first three items and counts the rest, as in "a, b, c and 2 more". */
export function someOf(items: readonly string[]): string {
  const rest = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : "";
  return items.slice(0, MOST_NAMED).join(", ") + rest;
}
