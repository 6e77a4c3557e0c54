import { formatDuration } from "../../../languages/promql/literals.js";
import { recover } from "../api.js";
import type { Server } from "../live-check.js";
import { writeSelector, type Matchers } from "../selectors.js";
import { uptimeOf } from "../uptime.js";
import type { SeriesSettings } from "./settings.js";

/** How far Prometheus looks back for a sample by default. */
const LOOKBACK_DELTA = 300;
/** Gaps that add up to less, such as those of a restart, do not make a series come and go. */
const SHORTEST_ABSENCE = 15 * 60;

/** The past of series that have existed. */
export interface Lifetime {
  readonly lastSeenAge: number;
  /** For how long the server has run without them since. */
  readonly missingFor: number;
  readonly isIntermittent: boolean;
}

/** What one server has had within the look-back range. */
export class SeriesHistory {
  constructor(
    private readonly server: Server,
    private readonly settings: SeriesSettings,
  ) {}

  /** Completes "there was no such series …". */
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

  /** These two only serve a suggestion, so a server may refuse them. */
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
    // Longer steps would miss a series that lived between two of them.
    const series =
      step > LOOKBACK_DELTA ? `last_over_time(${text}[${formatDuration(step)}])` : text;
    const [ages = []] = await this.server.api.history(`count(${series})`, lookbackRange, step);
    return ages;
  }
}
