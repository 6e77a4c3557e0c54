import { isClassicLabelName } from "../../languages/promql/literals.js";
import {
  ServerError,
  type Configuration,
  type Labels,
  type Period,
  type PrometheusApi,
  type QueryCost,
  type Sample,
} from "../../lint/live/api.js";
import { LONGEST_TIMER_MS } from "../http.js";
import { isObject } from "../json.js";
import type { Answers } from "./answers.js";
import type { ApiRequest, Connection, Reader } from "./connection.js";
import { TooLargeError } from "./envelope.js";
import { Presence } from "./presence.js";
import * as replies from "./replies.js";

/** Prometheus refuses a range query of more than 11,000 points. */
const MAX_POINTS = 10_000;
/** A time range that the server finds too costly is halved until it is this many seconds long. */
const SHORTEST_SLICE = 2 * 3600;

/** Checks draw conclusions from what these answers lack, so a partial answer is of no use. */
const NEEDED_IN_FULL = ["query_range", "labels"];

/** This state is shared by all clients of one server, whichever tenants they query. */
interface Session {
  /** This is the time at which the run started, in whole seconds since 1970. */
  readonly now: number;
  readonly answers: Answers;
  /** This set collects the server's warnings that an answer may be missing data. */
  readonly warnings: Set<string>;
  /** This is called whenever the server gives no answer, or only a partial one that is of no use. */
  readonly onUnanswered: () => void;
}

/** Calls Prometheus's HTTP API. Answers are cached, so the same request is sent only once. */
export class PrometheusClient implements PrometheusApi {
  private readonly byTenants = new Map<string, PrometheusClient>();
  private readonly presence = new Presence(
    (query) => this.get({ endpoint: "query", parameters: { query } }, replies.readVector),
    () => this.session.warnings.size > 0,
  );

  constructor(
    private readonly connection: Connection,
    private readonly session: Session,
    private readonly tenants = "",
  ) {}

  forTenants(ids: readonly string[]): PrometheusApi {
    if (ids.length === 0) return this;
    const tenants = [...new Set(ids)].sort().join("|");
    let client = this.byTenants.get(tenants);
    if (!client) {
      const connection = this.connection.withHeaders({ "x-scope-orgid": tenants });
      client = new PrometheusClient(connection, this.session, tenants);
      this.byTenants.set(tenants, client);
    }
    return client;
  }

  query(query: string): Promise<readonly Sample[]> {
    return this.getOnce({ endpoint: "query", parameters: { query } }, replies.readVector, [query]);
  }

  queryWithin(query: string, seconds: number): Promise<readonly Sample[]> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(resolve, Math.min(seconds * 1000, LONGEST_TIMER_MS), []);
      void this.query(query)
        .then(resolve, reject)
        .finally(() => {
          clearTimeout(timer);
        });
    });
  }

  hasSeries(selector: string): Promise<boolean> {
    return this.once("query", ["presence", selector], () => this.presence.has(selector));
  }

  costOf(query: string, age = 0): Promise<QueryCost> {
    const parameters = {
      // The line break keeps a comment at the end of the query from swallowing the parenthesis.
      query: `count(${query}\n)`,
      stats: "true",
      ...(age > 0 && { time: this.timeAt(age) }),
    };
    return this.getOnce({ endpoint: "query", parameters }, replies.readCost, ["cost", query, age]);
  }

  history(query: string, length: number, step: number): Promise<readonly (readonly number[])[]> {
    return this.once("query_range", [query, length, step], async () => {
      const bySeries = new Map<string, Set<number>>();
      const slices = await this.queryRange(query, step, Math.floor(length / step), 0);
      for (const { series, times } of slices) {
        const ages = bySeries.get(series) ?? new Set();
        for (const time of times) ages.add(Math.round((this.session.now - time) / step) * step);
        bySeries.set(series, ages);
      }
      return [...bySeries.values()].map((ages) => [...ages].sort((a, b) => b - a));
    });
  }

  /** Runs a range query, in slices if need be, from `oldest` to `newest` steps ago, both included. */
  private async queryRange(
    query: string,
    step: number,
    oldest: number,
    newest: number,
  ): Promise<ReturnType<typeof replies.readMatrix>> {
    const steps = oldest - newest;
    if (steps < MAX_POINTS) {
      const [start, end] = [this.timeAt(oldest * step), this.timeAt(newest * step)];
      const parameters = { query, start, end, step: String(step) };
      try {
        return await this.get({ endpoint: "query_range", parameters }, replies.readMatrix);
      } catch (error) {
        if (!(error instanceof TooLargeError) || steps * step <= SHORTEST_SLICE) throw error;
      }
    }
    const middle = newest + Math.floor(steps / 2);
    return [
      ...(await this.queryRange(query, step, oldest, middle + 1)),
      ...(await this.queryRange(query, step, middle, newest)),
    ];
  }

  countSeries(selector: string, period: Period): Promise<number> {
    return this.lookUp("series", period, selector, (data) => replies.list(data).length);
  }

  labelNames(period: Period, selector?: string): Promise<readonly string[]> {
    return this.lookUp("labels", period, selector, replies.readStrings);
  }

  labelValues(label: string, period: Period, selector?: string): Promise<readonly string[]> {
    const endpoint = `label/${escapeLabelName(label)}/values`;
    return this.lookUp(endpoint, period, selector, replies.readStrings);
  }

  metricTypes(): Promise<ReadonlyMap<string, readonly string[]>> {
    return this.getOnce({ endpoint: "metadata" }, replies.readMetricTypes);
  }

  configuration(): Promise<Configuration> {
    return this.getOnce({ endpoint: "status/config" }, (data) =>
      replies.readConfiguration(data, this.connection.redactor.redact),
    );
  }

  flags(): Promise<Labels> {
    return this.getOnce({ endpoint: "status/flags" }, replies.readLabels);
  }

  version(): Promise<string> {
    const { redact } = this.connection.redactor;
    return this.getOnce({ endpoint: "status/buildinfo" }, (data) =>
      redact(replies.readVersion(data)),
    );
  }

  workingDirectory(): Promise<string> {
    return this.getOnce({ endpoint: "status/runtimeinfo" }, replies.readWorkingDirectory);
  }

  withoutSecrets(names: readonly string[], written: string): readonly string[] {
    return names.filter((name) => !this.connection.redactor.reveals(name, written));
  }

  private lookUp<T>(
    endpoint: string,
    { length, offset = 0 }: Period,
    selector: string | undefined,
    read: Reader<T>,
  ): Promise<T> {
    const parameters = {
      start: this.timeAt(offset + length),
      end: this.timeAt(offset),
      ...(selector !== undefined && { "match[]": selector }),
    };
    return this.getOnce({ endpoint, parameters }, read, [selector, length, offset]);
  }

  private getOnce<T>(request: ApiRequest, read: Reader<T>, key: unknown[] = []): Promise<T> {
    return this.once(request.endpoint, key, () => this.get(request, read));
  }

  private once<T>(endpoint: string, key: unknown[], ask: () => Promise<T>): Promise<T> {
    return this.session.answers.get(endpoint, [this.tenants, ...key], ask);
  }

  private async get<T>(request: ApiRequest, read: Reader<T>): Promise<T> {
    try {
      const { data, warning, result } = await this.connection.send(request, read);
      if (warning === undefined) return result;
      // An empty result with a warning is an error, or a check would call an existing metric missing.
      if (isEmpty(data) || NEEDED_IN_FULL.includes(request.endpoint))
        throw new ServerError("incomplete", warning);
      this.session.warnings.add(warning);
      this.session.answers.stopSaving();
      return result;
    } catch (error) {
      if (error instanceof ServerError && ["unavailable", "incomplete"].includes(error.failure))
        this.session.onUnanswered();
      throw error;
    }
  }

  private timeAt(age: number): string {
    return String(this.session.now - age);
  }
}

function isEmpty(data: unknown): boolean {
  const items = isObject(data) ? data.result : data;
  return items === null || (Array.isArray(items) && items.length === 0);
}

/** Escapes a label name for a URL path as Prometheus expects: `a.b` becomes `U__a_2e_b`. */
function escapeLabelName(label: string): string {
  if (isClassicLabelName(label) && !label.startsWith("U__")) return label;
  const escape = (char: string): string =>
    char === "_" ? "__" : `_${(char.codePointAt(0) ?? 0).toString(16)}_`;
  return `U__${label.replace(/^\d|[^a-zA-Z\d]/gu, escape)}`;
}
