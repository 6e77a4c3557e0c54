/** The setting `server` in `.rulefmt.yml` states these facts, so that no server need be asked. */
export interface StatedFacts {
  /** The retention and the scrape interval are both in seconds. */
  readonly retention?: number;
  readonly scrapeInterval?: number;
  readonly externalLabels?: Readonly<Record<string, string>>;
}

export const FACT_NAMES = ["retention", "scrapeInterval", "externalLabels"] as const;
