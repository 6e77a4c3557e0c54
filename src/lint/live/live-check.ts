import type { MetricIndex } from "../../analysis/metric-index.js";
import type { Query } from "../../languages/promql/tree.js";
import type { Rule } from "../../rules/model.js";
import type { Clock } from "../../text/clock.js";
import type { Finding } from "../../text/diagnostic.js";
import { inSource } from "../../text/located-text.js";
import type { Check, CheckDoc } from "../check.js";
import type { FollowLink, Period, PrometheusApi } from "./api.js";
import type { Facts } from "./facts.js";
import type { SeriesSettings } from "./series/settings.js";
import type { Discovery, ServerSettings, Tool } from "./server-settings.js";

export interface Server extends ServerSettings {
  readonly api: PrometheusApi;
  /** What it has said so far of answers that may lack data. */
  readonly warnings: ReadonlySet<string>;
}

export interface LiveSettings {
  readonly seriesSettings: SeriesSettings;
  /** The time that promruval's validations look at. */
  readonly period: Required<Period>;
}

/** The part of a policy that counts only with `--online` or `--prometheus`. */
export interface LivePolicy {
  readonly checks: readonly LiveCheck[];
  readonly servers: readonly ServerSettings[];
  readonly discoveries: readonly Discovery[];
  readonly settings: Partial<LiveSettings>;
}

export interface LinkContext {
  readonly clock: Clock;
  readonly followLink: FollowLink;
}

export interface ServerContext extends LiveSettings, LinkContext {
  readonly server: Server;
  /** All servers of the run, whichever files they load. */
  readonly servers: readonly Server[];
  readonly index: MetricIndex;
}

export type Ask<Source> = (rule: Rule, source: Source) => Promise<Finding[]>;

/** A check that needs more than the files. A `ServerError` that it lets through is reported for it. */
export interface LiveCheck extends Pick<Check, "name" | "aliases" | "isLocked" | "notFor"> {
  /** By default it is for every rule. */
  readonly appliesTo?: (rule: Rule, clock: Clock) => boolean;
  /** Whose servers it asks. Default `pint`. */
  readonly tool?: Tool;
  /** What follows the server's name in `# pint disable name(server…)`, if anything can. */
  readonly instanceSuffix?: string;
  /** This text is added in parentheses to each message of the check. */
  readonly remark?: string | undefined;
  /** Once a server has answered, the `info` of the offline check of this name is out of date. */
  readonly replacesOfflineInfo?: boolean;
  /** Runs for each server that loads the rule, and with no server on what `.rulefmt.yml` states. */
  readonly withFacts?: Ask<Facts>;
  /** Runs for each server that loads the rule. */
  readonly withServer?: Ask<ServerContext>;
  readonly withLinks?: Ask<LinkContext>;
}

export type BuiltInLiveCheck = LiveCheck & CheckDoc;

/** For a check of valid queries, whose spans count in the query. */
export const askAboutQuery =
  <Source>(check: (query: Query, source: Source, rule: Rule) => Promise<Finding[]>): Ask<Source> =>
  async (rule, source) => {
    const findings = rule.query ? await check(rule.query, source, rule) : [];
    return findings.map((found) => inSource(rule.expr, found));
  };

/** Asks about all items at once. */
export async function askEach<Item>(
  items: readonly Item[],
  ask: (item: Item) => Promise<Finding[]>,
): Promise<Finding[]> {
  return (await Promise.all(items.map(ask))).flat();
}
