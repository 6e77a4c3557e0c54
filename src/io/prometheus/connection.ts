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
import { redactorFor } from "./redact.js";

export interface ApiRequest {
  /** The path below `/api/v1/`. */
  readonly endpoint: string;
  readonly parameters?: Labels;
}

/** Turns the `data` of a reply into a result, or throws an `ApiError` if it has the wrong shape. */
export type Reader<T> = (data: unknown, elapsedSeconds: number) => T;

type Answer<T> = Envelope & { readonly result: T };

/** Hears of each request when it starts, and through the result when it ends. */
export type RequestObserver = (endpoint: string) => (errorReason?: string) => void;

interface RunContext {
  /** Ends all requests. */
  readonly signal: AbortSignal;
  readonly onRequest?: RequestObserver | undefined;
}

/** Only these take a POST, which a long query needs. */
const POSTED = ["query", "query_range", "series"];

const PROBE: ApiRequest = { endpoint: "query", parameters: { query: "vector(1)" } };

const BUSY = [429, 502, 503, 504];
const RETRIES = 3;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;

/** One costly query does not make a server unavailable, but this many failures in a row do. */
const MAX_FAILURES = 3;

interface Upstream extends Address {
  probe?: Promise<void>;
  failures: number;
  /** Once this is set, the address is not asked again. */
  lostTo?: ApiError;
}

/** Sends requests to the first address of a server that answers, within the server's limits. */
export class Connection {
  private readonly upstreams: readonly Upstream[];
  private readonly clean: (text: string) => string;

  constructor(
    private readonly settings: ConnectionSettings,
    private readonly run: RunContext,
    private readonly http = new HttpClient({
      timeoutMs: settings.timeout * 1000,
      tls: settings.tls,
    }),
    private readonly limits = {
      concurrency: new PQueue({ concurrency: settings.concurrency }),
      // Without `strict`, a pause between requests lets more through than the limit allows.
      rate: new PQueue({ intervalCap: settings.requestsPerSecond, interval: 1000, strict: true }),
    },
  ) {
    this.upstreams = settings.addresses.map((address) => ({ ...address, failures: 0 }));
    this.clean = redactorFor(settings);
  }

  /** A connection that shares this one's sockets and limits. */
  withHeaders(more: Labels): Connection {
    const headers = { ...this.settings.headers, ...more };
    return new Connection({ ...this.settings, headers }, this.run, this.http, this.limits);
  }

  close(): Promise<void> {
    return this.http.close();
  }

  /** Gives what `read` makes of the answer. Rejects with an `ApiError`. */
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

  /**
   * A trivial query goes first and alone. So a server that is down costs one request, and a
   * later 404 means a missing endpoint, and not a wrong address.
   */
  private async probe(upstream: Upstream): Promise<void> {
    const result = await this.sendTo(upstream, PROBE, (data) => {
      if (!isObject(data) || typeof data.resultType !== "string") throw notPrometheus();
    });
    if (!(result instanceof ApiError)) return;
    upstream.lostTo = new ApiError("unavailable", result.message, result.reason);
  }

  private async sendTo<T>(
    upstream: Upstream,
    request: ApiRequest,
    read: Reader<T>,
  ): Promise<Answer<T> | ApiError> {
    for (let retries = 0; !upstream.lostTo; retries++) {
      const { result, reply } = await this.limits.concurrency.add(() =>
        this.attempt(upstream, request, read),
      );
      const isUnavailable = result instanceof ApiError && result.failure === "unavailable";
      // A query that ran into the server's time limit would do so again.
      const mayRetry = isUnavailable && result.reason !== "api/timeout" && retries < RETRIES;
      if (mayRetry && reply && BUSY.includes(reply.status)) {
        await sleep(pauseAfter(reply, retries), undefined, { signal: this.run.signal });
        continue;
      }
      upstream.failures = isUnavailable ? upstream.failures + 1 : 0;
      if (isUnavailable && upstream.failures >= MAX_FAILURES) upstream.lostTo ??= result;
      return result;
    }
    return upstream.lostTo;
  }

  private async attempt<T>(
    upstream: Upstream,
    request: ApiRequest,
    read: Reader<T>,
  ): Promise<{ result: Answer<T> | ApiError; reply?: HttpReply | undefined }> {
    // What waited for an address that is lost by now fails at once, and not at the limit's pace.
    if (upstream.lostTo) return { result: upstream.lostTo };
    await this.limits.rate.add(() => undefined, { signal: this.run.signal });
    const finish = this.run.onRequest?.(request.endpoint);
    let reply: HttpReply | undefined;
    try {
      const start = performance.now();
      reply = await this.http.send(this.toHttp(upstream, request));
      const elapsed = (performance.now() - start) / 1000;
      const envelope = openEnvelope(reply, request.endpoint, this.clean);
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
    if (!POSTED.includes(endpoint)) {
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
    return new ApiError("unavailable", this.clean(error.message), reason);
  }
}

/** `Retry-After` gives seconds or a date. */
function pauseAfter(reply: HttpReply, retries: number): number {
  const wish = reply.headers["retry-after"] ?? "";
  const wished = /^\d+$/.test(wish) ? Number(wish) * 1000 : Date.parse(wish) - Date.now();
  return Math.min(wished > 0 ? wished : FIRST_PAUSE_MS * 2 ** retries, LONGEST_PAUSE_MS);
}
