import type { Labels } from "../../evaluate/labels.js";
import { METRIC_NAME } from "../../languages/promql/literals.js";
import type { NamedText } from "../remark.js";
import type { RunnableIndex } from "../rules/rule-index.js";
import type { Simulation } from "../simulate/simulation.js";

/** A test at the moment at which a case is checked. */
export interface Scene {
  /** The suite. */
  readonly file: NamedText;
  readonly simulation: Simulation;
  readonly index: RunnableIndex;
  readonly isFuzzy: boolean;
  readonly showsDiff: boolean;
}

/** Whether a series could lead to the result that is missing. */
export type IsWanted = (labels: Labels) => boolean;

/** A label that a series lacks may be added later on, so only another value rules it out. */
export const agreesWith =
  (wanted: Labels): IsWanted =>
  (labels) =>
    wanted.pairs.every(
      ([name, value]) => name === METRIC_NAME || [value, ""].includes(labels.get(name)),
    );

const MOST_NAMED = 3;

/** The first few of a list that may be long. */
export function someOf(items: readonly string[]): string {
  const rest = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : "";
  return items.slice(0, MOST_NAMED).join(", ") + rest;
}
