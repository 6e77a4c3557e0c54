// Checks reach Prometheus and the web only through these interfaces, which `src/io` implements. All
// times are in seconds. An "age" counts back from the start of the run.

export type Labels = Readonly<Record<string, string>>;

export interface Sample {
  readonly labels: Labels;
  readonly value: number;
}

export interface QueryCost {
  readonly series: number;
  readonly seconds: number;
  /** This field and `peakSamples` are undefined if the server does not report sample counts. */
  readonly totalSamples: number | undefined;
  readonly peakSamples: number | undefined;
}

export interface Period {
  readonly length: number;
  /** The period ends this many seconds before the start of the run. The default is 0. */
  readonly offset?: number;
}

export interface Configuration {
  readonly scrapeInterval: number;
  readonly scrapeIntervalsByJob: Readonly<Record<string, number>>;
  readonly externalLabels: Labels;
  readonly ruleFiles: readonly string[];
  /** The retention is undefined on older servers, and `Infinity` if only a size limits it. */
  readonly retention: number | undefined;
}

/** The client of one Prometheus server. A method that gets no answer throws a `ServerError`. */
export interface PrometheusApi {
  query(query: string): Promise<readonly Sample[]>;
  /** Runs an instant query, and returns no samples if the answer takes longer than `seconds`. */
  queryWithin(query: string, seconds: number): Promise<readonly Sample[]>;
  /** Whether the selector matches any series now. */
  hasSeries(selector: string): Promise<boolean>;
  /** Runs an instant-vector query as of `age` seconds ago, and returns what it cost the server. */
  costOf(query: string, age?: number): Promise<QueryCost>;
  /**
   * Runs a range query over the last `length` seconds. For each series, it returns the ages of the
   * points in seconds before now, oldest first, as multiples of `step`.
   */
  history(query: string, length: number, step: number): Promise<readonly (readonly number[])[]>;
  countSeries(selector: string, period: Period): Promise<number>;
  labelNames(period: Period, selector?: string): Promise<readonly string[]>;
  labelValues(label: string, period: Period, selector?: string): Promise<readonly string[]>;
  /** Maps the name of each metric family to the types that the scrape targets declare for it. */
  metricTypes(): Promise<ReadonlyMap<string, readonly string[]>>;
  configuration(): Promise<Configuration>;
  flags(): Promise<Labels>;
  version(): Promise<string>;
  workingDirectory(): Promise<string>;
  /** Returns a client for the same server that reads the data of these Mimir tenants. */
  forTenants(tenants: readonly string[]): PrometheusApi;
  /** Drops the names that must not be suggested for `written`, as they hold a header's value or a password. */
  withoutSecrets(names: readonly string[], written: string): readonly string[];
}

export interface LinkRequest {
  readonly url: string;
  readonly timeout: number;
  readonly headers?: Labels;
}

/** Sends a GET request and returns the HTTP status. Throws a `ServerError` if no reply comes. */
export type FollowLink = (request: LinkRequest) => Promise<number>;

/**
 * - `unavailable`: no usable reply came.
 * - `unsupported`: the server works, but does not tell this.
 * - `invalid`: the server cannot read the query.
 * - `failed`: the query failed while it ran.
 * - `incomplete`: the server warns that a part of its storage is missing, and the rest is of no use.
 */
export type Failure = "unavailable" | "unsupported" | "invalid" | "failed" | "incomplete";

/** A request to a server has failed. The message holds no credential, so it is safe to print. */
export class ServerError extends Error {
  constructor(
    readonly failure: Failure,
    message: string,
  ) {
    super(message);
  }
}

/**
 * Makes a `catch` callback that returns `fallback` for a `ServerError` with one of the listed
 * failures, or with any failure if none is listed. It throws all other errors again.
 */
export const recover =
  <T>(fallback: T, ...failures: Failure[]) =>
  (error: unknown): T => {
    if (error instanceof ServerError && (failures.length === 0 || failures.includes(error.failure)))
      return fallback;
    throw error;
  };
