import type { StatedFacts } from "../../stated-facts.js";
import { LIVE_CHECKS } from "../checks/live/index.js";
import { NEEDS_SERVER, RETENTION, type NotRun } from "../not-run.js";

/** Maps a check to the `server` key in `.rulefmt.yml` that lets it run without a real server. */
const FACT_FOR: Readonly<Partial<Record<string, keyof StatedFacts>>> = {
  "alerts/absent": "scrapeInterval",
  "alerts/external_labels": "externalLabels",
  "labels/conflict": "externalLabels",
  "promql/offset": "retention",
  "promql/range_query": "retention",
  "promql/rate": "scrapeInterval",
  [RETENTION.what]: "retention",
};

/**
 * Completes the list of checks that an offline run skips. It adds the live checks that `--enable`
 * names, and removes the checks that can run on the `server` settings in `.rulefmt.yml`.
 */
export function notRunOffline(
  listed: readonly NotRun[],
  enabled: readonly string[],
  stated: StatedFacts,
): NotRun[] {
  const named = LIVE_CHECKS.filter(({ name }) => enabled.includes(name));
  const all = [...listed, ...named.map(({ name }) => ({ what: name, why: NEEDS_SERVER }))];
  return all.flatMap((item) => {
    const fact = FACT_FOR[item.what];
    if (!fact || stated[fact] === undefined) return item;
    const hasServerPart = LIVE_CHECKS.find(({ name }) => name === item.what)?.withServer;
    return hasServerPart ? { ...item, what: `${item.what} beyond the stated ${fact}` } : [];
  });
}
