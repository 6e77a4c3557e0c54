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
  /** The warnings that the server has sent so far to say that an answer may lack data. */
  readonly warnings: ReadonlySet<string>;
}

export interface LiveSettings {
  readonly seriesSettings: SeriesSettings;
  /** The time range in which promruval's validations look for series and labels. */
  readonly period: Required<Period>;
}

/** The part of a policy that is used only with `--online` or `--prometheus`. */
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
  /** All servers of the run, including the servers that do not load the current rule's file. */
  readonly servers: readonly Server[];
  readonly index: MetricIndex;
}

export type Ask<Source> = (rule: Rule, source: Source) => Promise<Finding[]>;

/** A check that needs a server or the network. If it throws a `ServerError`, lint reports that. */
export interface LiveCheck extends Pick<
  Check,
  "name" | "aliases" | "isLocked" | "notFor" | "judgesRenderedEntries"
> {
  /** Whether the check runs on a rule. Without this callback, the check runs on every rule. */
  readonly appliesTo?: (rule: Rule, clock: Clock) => boolean;
  /** The check queries the servers that are configured for this tool. The default is "pint". */
  readonly tool?: Tool;
  /** With this suffix, `# pint disable CHECK(SERVER + suffix)` also turns the check off. */
  readonly instanceSuffix?: string;
  /** This text is added in parentheses to each message of the check. */
  readonly remark?: string | undefined;
  /** If true, a server's answer removes the `info` findings of the same-named offline check. */
  readonly replacesOfflineInfo?: boolean;
  /** Runs for each server that loads the rule, or with no server on `.rulefmt.yml`'s settings. */
  readonly withFacts?: Ask<Facts>;
  /** This callback runs once for each server that loads the rule's file. */
  readonly withServer?: Ask<ServerContext>;
  readonly withLinks?: Ask<LinkContext>;
}

export type BuiltInLiveCheck = LiveCheck & CheckDoc;

/** Runs a check on a rule's query, if that is valid, and maps the findings to file offsets. */
export const askAboutQuery =
  <Source>(check: (query: Query, source: Source, rule: Rule) => Promise<Finding[]>): Ask<Source> =>
  async (rule, source) => {
    const findings = rule.query ? await check(rule.query, source, rule) : [];
    return findings.map((found) => inSource(rule.expr, found));
  };

/** Runs `ask` on all items concurrently, and returns their findings in one list. */
export async function askEach<Item>(
  items: readonly Item[],
  ask: (item: Item) => Promise<Finding[]>,
): Promise<Finding[]> {
  return (await Promise.all(items.map(ask))).flat();
}
