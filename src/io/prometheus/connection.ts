import { setTimeout as sleep } from "node:timers/promises";
import PQueue from "p-queue";
import type { Labels } from "../../lint/live/api.js";
import {
  withoutCredentials,
  type Address,
  type ConnectionSettings,
} from "../../lint/live/server-settings.js";
import { HttpClient, HttpError, type HttpReply, type HttpRequest } from "../http.js";
import { isObject } from "../json.js";
import { ApiError, notPrometheus, openEnvelope, type Envelope } from "./envelope.js";
import { Redactor } from "./redact.js";

export interface ApiRequest {
  /** This is the part of the path after `/api/v1/`, such as `query_range`. */
  readonly endpoint: string;
  readonly parameters?: Labels;
}

/** Turns the `data` of a reply into a result, or throws an `ApiError` if it has the wrong shape. */
export type Reader<T> = (data: unknown, elapsedSeconds: number) => T;

type Answer<T> = Envelope & { readonly result: T };

/** This callback is called when a request starts. The callback it returns is called at the end. */
export type RequestObserver = (endpoint: string) => (errorReason?: string) => void;

interface RunContext {
  /** Aborting this signal cancels all requests of the run. */
  readonly signal: AbortSignal;
  readonly onRequest?: RequestObserver | undefined;
}

/** These endpoints are called with POST, because a long query would not fit in a URL. */
const POST_ENDPOINTS = ["query", "query_range", "series"];

const PROBE: ApiRequest = { endpoint: "query", parameters: { query: "vector(1)" } };

const BUSY_STATUSES = [429, 502, 503, 504];
const RETRIES = 3;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;

/** An address is given up after this many failures in a row. One costly query is not enough. */
const MAX_FAILURES = 3;

interface Upstream extends Address {
  probe?: Promise<void>;
  failures: number;
  /** This is the error that made us give up the address. Once it is set, no more requests go there. */
  fatalError?: ApiError;
}

/** Sends each request to the first of a server's addresses that works, at a limited rate. */
export class Connection {
  private readonly upstreams: readonly Upstream[];

  constructor(
    private readonly settings: ConnectionSettings,
    private readonly run: RunContext,
    private readonly http = new HttpClient({
      timeoutMs: settings.timeout * 1000,
      tls: settings.tls,
    }),
    private readonly limits = {
      concurrency: new PQueue({ concurrency: settings.concurrency }),
      // Without `strict`, a burst of requests after a pause could exceed the rate limit.
      rate: new PQueue({ intervalCap: settings.requestsPerSecond, interval: 1000, strict: true }),
    },
    readonly redactor = new Redactor(settings),
  ) {
    this.upstreams = settings.addresses.map((address) => ({ ...address, failures: 0 }));
  }

  /** Returns a connection that sends extra headers, and shares this one's sockets, limits and secrets. */
  withHeaders(more: Labels): Connection {
    const headers = { ...this.settings.headers, ...more };
    return new Connection(
      { ...this.settings, headers },
      this.run,
      this.http,
      this.limits,
      this.redactor,
    );
  }

  close(): Promise<void> {
    return this.http.close();
  }

  /** Sends a request and parses its data with `read`. Rejects with an `ApiError` on any failure. */
  async send<T>(request: ApiRequest, read: Reader<T>): Promise<Answer<T>> {
    const errors: string[] = [];
    for (const upstream of this.upstreams) {
      await (upstream.probe ??= this.probe(upstream));
      const result = await this.sendTo(upstream, request, read);
      if (!(result instanceof ApiError)) return result;
      if (result.failure !== "unavailable" || this.upstreams.length === 1) throw result;
      errors.push(`at ${withoutCredentials(upstream.shown)} ${result.message}`);
    }
    throw new ApiError("unavailable", errors.join("; "), "connection/error");
  }

  /** Tests an address with a trivial query, so that a later 404 can only mean a missing endpoint. */
  private async probe(upstream: Upstream): Promise<void> {
    const result = await this.sendTo(upstream, PROBE, (data) => {
      if (!isObject(data) || typeof data.resultType !== "string") throw notPrometheus();
    });
    if (!(result instanceof ApiError)) return;
    upstream.fatalError = new ApiError("unavailable", result.message, result.reason);
  }

  private async sendTo<T>(
    upstream: Upstream,
    request: ApiRequest,
    read: Reader<T>,
  ): Promise<Answer<T> | ApiError> {
    for (let retries = 0; !upstream.fatalError; retries++) {
      const { result, reply } = await this.limits.concurrency.add(() =>
        this.attempt(upstream, request, read),
      );
      const isUnavailable = result instanceof ApiError && result.failure === "unavailable";
      // A query that hit the server's time limit is not retried, since it would time out again.
      const mayRetry = isUnavailable && result.reason !== "api/timeout" && retries < RETRIES;
      if (mayRetry && reply && BUSY_STATUSES.includes(reply.status)) {
        await sleep(pauseAfter(reply, retries), undefined, { signal: this.run.signal });
        continue;
      }
      upstream.failures = isUnavailable ? upstream.failures + 1 : 0;
      if (isUnavailable && upstream.failures >= MAX_FAILURES) upstream.fatalError ??= result;
      return result;
    }
    return upstream.fatalError;
  }

  private async attempt<T>(
    upstream: Upstream,
    request: ApiRequest,
    read: Reader<T>,
  ): Promise<{ result: Answer<T> | ApiError; reply?: HttpReply | undefined }> {
    // A request that was queued for an address that is now given up fails without a rate-limit wait.
    if (upstream.fatalError) return { result: upstream.fatalError };
    await this.limits.rate.add(() => undefined, { signal: this.run.signal });
    const finish = this.run.onRequest?.(request.endpoint);
    let reply: HttpReply | undefined;
    try {
      const start = performance.now();
      reply = await this.http.send(this.toHttp(upstream, request));
      const elapsed = (performance.now() - start) / 1000;
      const envelope = openEnvelope(reply, request.endpoint, this.redactor.redact);
      const result = { ...envelope, result: read(envelope.data, elapsed) };
      finish?.();
      return { result, reply };
    } catch (error) {
      const result = this.toApiError(error);
      finish?.(result.reason);
      return { result, reply };
    }
  }

  private toHttp({ url: address }: Upstream, { endpoint, parameters }: ApiRequest): HttpRequest {
    const { headers } = this.settings;
    const { signal } = this.run;
    const url = new URL(address);
    url.pathname = `${url.pathname.replace(/\/+$/, "")}/api/v1/${endpoint}`;
    const form = new URLSearchParams(parameters);
    if (!POST_ENDPOINTS.includes(endpoint)) {
      for (const [name, value] of form) url.searchParams.set(name, value);
      return { url, headers, signal };
    }
    const type = { "content-type": "application/x-www-form-urlencoded" };
    return { url, method: "POST", headers: { ...headers, ...type }, body: String(form), signal };
  }

  private toApiError(error: unknown): ApiError {
    if (error instanceof ApiError) return error;
    if (!(error instanceof HttpError)) throw error;
    const reason = error.isTimeout ? "connection/timeout" : "connection/error";
    return new ApiError("unavailable", this.redactor.redact(error.message), reason);
  }
}

/** Returns the milliseconds to wait before a retry, from `Retry-After` or by exponential backoff. */
function pauseAfter(reply: HttpReply, retries: number): number {
  const retryAfter = reply.headers["retry-after"] ?? "";
  const requested = /^\d+$/.test(retryAfter)
    ? Number(retryAfter) * 1000
    : Date.parse(retryAfter) - Date.now();
  return Math.min(requested > 0 ? requested : FIRST_PAUSE_MS * 2 ** retries, LONGEST_PAUSE_MS);
}
