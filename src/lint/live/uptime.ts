import { recover } from "./api.js";
import type { Server } from "./live-check.js";

/** Returns the seconds between two past times (ages), without the server's downtime. */
export type UptimeBetween = (olderAge: number, newerAge: number) => number;

/** Queries when a server was running, so that its downtime does not count as a gap in a series. */
export async function uptimeOf(
  { api, uptime }: Server,
  length: number,
  step: number,
): Promise<UptimeBetween> {
  const history = api.history(`count(${uptime}\n)`, length, step);
  const [ages = []] = await history.catch(recover([], "invalid", "failed", "incomplete"));
  const upAt = new Set(ages);
  return (olderAge, newerAge) => {
    const steps = Math.round((olderAge - newerAge) / step);
    // Before the first sample of the uptime metric, the server is assumed to have been running.
    if (olderAge > (ages[0] ?? -1)) return steps * step;
    const first = Math.round(newerAge / step);
    let up = 0;
    for (let index = first; index < first + steps; index++) if (upAt.has(index * step)) up++;
    return up * step;
  };
}
