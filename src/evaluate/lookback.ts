import type { Plan, Shift } from "./plan.js";
import { LOOKBACK } from "./versions.js";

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
