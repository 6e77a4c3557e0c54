import type { Plan } from "./plan.js";
import type { Computable, Tally } from "./run.js";
import { QueryError } from "./values.js";

// promtool limits how many samples a query may hold in memory. rulefmt evaluates in a different
// order, so it computes afterwards how many samples promtool would have held.

export const MAX_HELD_SAMPLES = 10_000;

export const tooManySamples = (): QueryError =>
  new QueryError(
    "query processing would load too many samples into memory: promtool allows 10,000 at once",
  );

/** Returns the most samples that promtool holds at once while evaluating a plan and its inputs. */
export function peakOf(plan: Plan, tallies: ReadonlyMap<Computable, Tally>): number {
  const own = tallies.get(plan);
  if (!own) return 0;
  let [peak, held, copies] = [own.total, 0, 0];
  for (const input of plan.inputs) {
    peak = Math.max(peak, held + peakOf(input, tallies));
    held += tallies.get(input)?.total ?? 0;
    copies += tallies.get(input)?.latest ?? 0;
  }
  if (plan.kind === "range") return Math.max(peak, held + own.total - own.latest + own.mostHeld);
  return plan.isInPlace ? peak : Math.max(peak, held + copies + own.total);
}
