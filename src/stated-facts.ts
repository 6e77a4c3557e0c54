/**
 * Holds the facts that `server` in `.rulefmt.yml` states. Checks use them instead of asking a server.
 */
export interface StatedFacts {
  /** The retention and the scrape interval are both in seconds. */
  readonly retention?: number;
  readonly scrapeInterval?: number;
  readonly externalLabels?: Readonly<Record<string, string>>;
}

export const FACT_NAMES = ["retention", "scrapeInterval", "externalLabels"] as const;
