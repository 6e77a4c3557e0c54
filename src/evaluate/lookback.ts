import type { Plan, Shift } from "./plan.js";
import { LOOKBACK } from "./versions.js";

function lookbackBy({ offset, pinnedTo, extension }: Shift): number {
  if (pinnedTo || offset < 0 || extension === "smoothed") return Infinity;
  return offset + (extension ? LOOKBACK : 0);
}

/**
 * How old a sample can be and still count for a result. It is Infinity also for a plan that can
 * look ahead, or at a fixed time.
 */
export function lookbackOf(plan: Plan): number {
  if (plan.kind === "selector") return lookbackBy(plan.shift) + LOOKBACK;
  const ofInputs = plan.inputs.reduce((most, input) => Math.max(most, lookbackOf(input)), 0);
  if (plan.kind !== "range") return ofInputs;
  return ofInputs + lookbackBy(plan.window.shift) + plan.window.length;
}
