// What a check can ask of the outside. `src/io` implements it. All times are in seconds, and an
// age counts back from the start of the run, so that equal questions are asked once.

export type Labels = Readonly<Record<string, string>>;

export interface Sample {
  readonly labels: Labels;
  readonly value: number;
}

export interface QueryCost {
  readonly series: number;
  readonly seconds: number;
  /** Not every server counts these two. */
  readonly totalSamples: number | undefined;
  readonly peakSamples: number | undefined;
}

export interface Period {
  readonly length: number;
  /** The age of its end. Default 0. */
  readonly offset?: number;
}

export interface Configuration {
  readonly scrapeInterval: number;
  readonly scrapeIntervalsByJob: Readonly<Record<string, number>>;
  readonly externalLabels: Labels;
  readonly ruleFiles: readonly string[];
  /** Only newer servers state it here. `Infinity` where size alone limits it. */
  readonly retention: number | undefined;
}

/** Every method rejects with a `ServerError` when it gets no answer. */
export interface PrometheusApi {
  query(query: string): Promise<readonly Sample[]>;
  /** Runs an instant query, and returns no samples if the answer takes longer than `seconds`. */
  queryWithin(query: string, seconds: number): Promise<readonly Sample[]>;
  /** Whether a selector has data now. */
  hasSeries(selector: string): Promise<boolean>;
  /** The query must return an instant vector. */
  costOf(query: string, age?: number): Promise<QueryCost>;
  /** For each series of the result, the ages of its points, oldest first. They are multiples of `step`. */
  history(query: string, length: number, step: number): Promise<readonly (readonly number[])[]>;
  countSeries(selector: string, period: Period): Promise<number>;
  labelNames(period: Period, selector?: string): Promise<readonly string[]>;
  labelValues(label: string, period: Period, selector?: string): Promise<readonly string[]>;
  /** The types that the targets declare, by the name of the metric family. */
  metricTypes(): Promise<ReadonlyMap<string, readonly string[]>>;
  configuration(): Promise<Configuration>;
  flags(): Promise<Labels>;
  version(): Promise<string>;
  workingDirectory(): Promise<string>;
  /** The same server, reading the data of these tenants of Mimir. */
  forTenants(tenants: readonly string[]): PrometheusApi;
}

export interface LinkRequest {
  readonly url: string;
  readonly timeout: number;
  readonly headers?: Labels;
}

/** Gives the HTTP status of a GET, or rejects with a `ServerError`. */
export type FollowLink = (request: LinkRequest) => Promise<number>;

/**
 * - `unavailable`: no usable reply came.
 * - `unsupported`: the server works, but does not tell this.
 * - `invalid`: the server cannot read the query.
 * - `failed`: the query failed while it ran.
 * - `incomplete`: the result is empty, and the server warns that a part of its storage is missing.
 */
export type Failure = "unavailable" | "unsupported" | "invalid" | "failed" | "incomplete";

/** The message holds no credential. */
export class ServerError extends Error {
  constructor(
    readonly failure: Failure,
    message: string,
  ) {
    super(message);
  }
}

/** For `catch`: gives `fallback` after one of these failures, or after any if none is listed. */
export const recover =
  <T>(fallback: T, ...failures: Failure[]) =>
  (error: unknown): T => {
    if (error instanceof ServerError && (failures.length === 0 || failures.includes(error.failure)))
      return fallback;
    throw error;
  };
