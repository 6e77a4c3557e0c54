/** Names a check that a configuration asks for and lint does not run, with the reason. */
export interface NotRun {
  readonly what: string;
  readonly why: string;
}

export const NEEDS_SERVER = "needs a Prometheus server";
export const NEEDS_NETWORK = "needs the network";
export const NEEDS_HISTORY = "needs git history, which --changed reads";
export const NEEDS_LOGQL = "needs LogQL";

export const RETENTION = { what: "promql/range_query against the retention", why: NEEDS_SERVER };

/** Returns one line for each reason, which lists the checks that were not run without repeats. */
export function describeNotRun(items: readonly NotRun[]): string[] {
  const byReason = new Map<string, Set<string>>();
  for (const { what, why } of items)
    byReason.set(why, (byReason.get(why) ?? new Set<string>()).add(what));
  return [...byReason].map(([why, things]) => `not run (${why}): ${[...things].join(", ")}`);
}
