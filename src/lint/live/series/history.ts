import { formatDuration } from "../../../languages/promql/literals.js";
import { recover } from "../api.js";
import type { Server } from "../live-check.js";
import { writeSelector, type Matchers } from "../selectors.js";
import { uptimeOf } from "../uptime.js";
import type { SeriesSettings } from "./settings.js";

/** By default, Prometheus looks back this many seconds for the latest sample of a series. */
const LOOKBACK_DELTA = 300;
/** A series is intermittent if its gaps add up to this many seconds. A restart takes less. */
const SHORTEST_ABSENCE = 15 * 60;

/** Describes when a selector had series in the look-back range. Times are in seconds. */
export interface Lifetime {
  readonly lastSeenAge: number;
  /** The seconds for which the server has been running since it last had the series. */
  readonly missingFor: number;
  readonly isIntermittent: boolean;
}

/** Queries which series one server has had within the look-back range of `promql/series`. */
export class SeriesHistory {
  constructor(
    private readonly server: Server,
    private readonly settings: SeriesSettings,
  ) {}

  /** Returns the look-back range in words for a message, such as "in the last 7d". */
  get period(): string {
    return `in the last ${formatDuration(this.settings.lookbackRange).replace(/^1w$/, "7d")}`;
  }

  hasNow(selector: Matchers): Promise<boolean> {
    return this.server.api.hasSeries(writeSelector(selector));
  }

  async hasHad(selector: Matchers): Promise<boolean> {
    return (await this.agesOf(selector)).length > 0;
  }

  async lifetimeOf(selector: Matchers): Promise<Lifetime | undefined> {
    const ages = await this.agesOf(selector);
    const lastSeenAge = ages.at(-1);
    if (lastSeenAge === undefined) return undefined;
    const { lookbackRange, lookbackStep } = this.settings;
    const uptimeBetween = await uptimeOf(this.server, lookbackRange, lookbackStep);
    const absence = ages.reduce((sum, age, index) => {
      const gap = uptimeBetween(ages[index - 1] ?? age, age);
      return sum + Math.max(0, gap - lookbackStep);
    }, 0);
    const missingFor = uptimeBetween(lastSeenAge, 0);
    return { lastSeenAge, missingFor, isIntermittent: absence >= SHORTEST_ABSENCE };
  }

  /** Lists a label's values for a suggestion. Returns [] if the server refuses the request. */
  valuesOf(label: string, metric?: Matchers): Promise<readonly string[]> {
    const period = { length: this.settings.lookbackRange };
    const selector = metric && writeSelector(metric);
    return this.server.api.labelValues(label, period, selector).catch(recover([]));
  }

  labelsOf(metric: Matchers): Promise<readonly string[]> {
    const period = { length: this.settings.lookbackRange };
    return this.server.api.labelNames(period, writeSelector(metric)).catch(recover([]));
  }

  private async agesOf(selector: Matchers): Promise<readonly number[]> {
    const { lookbackRange, lookbackStep: step } = this.settings;
    const text = writeSelector(selector);
    // A step longer than the look-back delta could skip a short-lived series, so a range is used.
    const series =
      step > LOOKBACK_DELTA ? `last_over_time(${text}[${formatDuration(step)}])` : text;
    const [ages = []] = await this.server.api.history(`count(${series})`, lookbackRange, step);
    return ages;
  }
}
