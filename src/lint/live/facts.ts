import { parseDuration } from "../../languages/promql/literals.js";
import type { Selector } from "../../languages/promql/tree.js";
import type { StatedFacts } from "../../stated-facts.js";
import { recover, ServerError, type Labels, type PrometheusApi } from "./api.js";
import { matchersOf, valueOfLabel } from "./selectors.js";

export interface Fact<Value> {
  readonly value: Value;
  /** Messages use this text to name the server that the value is about. */
  readonly serverTitle: string;
}

const DEFAULT_RETENTION = 15 * 86_400;
export const RETENTION_FLAG = "storage.tsdb.retention.time";

/** Gets a server's settings from `.rulefmt.yml`, or asks the server if they are not stated. */
export class Facts {
  constructor(
    private readonly stated: StatedFacts,
    private readonly server?: { readonly title: string; readonly api: PrometheusApi },
  ) {}

  /** Returns the number of seconds for which the server keeps data. */
  retention(): Promise<Fact<number>> {
    return this.fact("retention", async (api) => {
      const configuration = await api.configuration().catch(recover(undefined, "unsupported"));
      return configuration?.retention ?? retentionIn(await api.flags());
    });
  }

  /** Returns the seconds between scrapes of the selector's `job`, or else the global interval. */
  scrapeInterval(selector: Selector | undefined): Promise<Fact<number>> {
    const job = selector && valueOfLabel(matchersOf(selector), "job");
    return this.fact("scrapeInterval", async (api) => {
      const { scrapeInterval, scrapeIntervalsByJob } = await api.configuration();
      const own = Object.entries(scrapeIntervalsByJob).find(([name]) => name === job);
      return own?.[1] ?? scrapeInterval;
    });
  }

  externalLabels(): Promise<Fact<Labels>> {
    return this.fact("externalLabels", async (api) => (await api.configuration()).externalLabels);
  }

  private async fact<Key extends keyof StatedFacts>(
    key: Key,
    ask: (api: PrometheusApi) => Promise<StatedFacts[Key]>,
  ): Promise<Fact<NonNullable<StatedFacts[Key]>>> {
    const stated = this.stated[key];
    if (stated !== undefined) return { value: stated, serverTitle: "the server" };
    const { server } = this;
    const value = server && (await ask(server.api).catch(recover(undefined, "unsupported")));
    if (server && value !== undefined) return { value, serverTitle: server.title };
    const message = `does not tell its ${key}; state it under "server" in .rulefmt.yml`;
    throw new ServerError("unsupported", message);
  }
}

/** Reads the retention in seconds from a server's flags. Returns undefined for Thanos and such. */
function retentionIn(flags: Labels): number | undefined {
  if (flags[RETENTION_FLAG] === undefined) return undefined;
  const time = [RETENTION_FLAG, "storage.tsdb.retention"]
    .map((flag) => parseDuration(flags[flag] ?? "") ?? 0)
    .find((seconds) => seconds > 0);
  const isLimitedBySize = /[1-9]/.test(flags["storage.tsdb.retention.size"] ?? "");
  return time ?? (isLimitedBySize ? Infinity : DEFAULT_RETENTION);
}
