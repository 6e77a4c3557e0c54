import { ServerError } from "../../lint/live/api.js";
import type { HttpReply } from "../http.js";
import { excessIn, isObject, parseJson } from "../json.js";

/** The envelope is the JSON object that wraps every answer of Prometheus's API. */
export interface Envelope {
  readonly data: unknown;
  /** This is the server's first warning which says that data may be missing. */
  readonly warning: string | undefined;
}

/** A request failed. `reason` is its label in the metric `pint_prometheus_query_errors_total`. */
export class ApiError extends ServerError {
  constructor(
    failure: ServerError["failure"],
    message: string,
    readonly reason: string,
  ) {
    super(failure, message);
  }
}

/** The server refused a query for its size, so it may still answer for a shorter time range. */
export class TooLargeError extends ApiError {}

export const notPrometheus = (): ApiError =>
  new ApiError("unavailable", "its reply is not that of Prometheus's API", "api/bad_response");

/** These warnings imply no missing data: they are PromQL advice, or Thanos's "empty result". */
const HARMLESS_WARNING = /^PromQL (?:warning|info):|^No StoreAPIs matched/i;

/** A cluster of VictoriaMetrics sends no warning for a partial answer, only the field `isPartial`. */
const PARTIAL_ANSWER = 'the answer has "isPartial": true, so a storage node did not answer';

const TOO_LARGE = [
  // Prometheus, Mimir and the query frontend of Thanos use these words.
  /too many samples|exceed(?:s|ed) (?:the )?(?:max|limit)/i,
  // The stores of Thanos end each such message with "limit 100 violated (got 120)".
  /exceeded \w+ limit|limit \d+ violated/,
  // VictoriaMetrics usually names the flag that sets the limit.
  /-search\.max\w*(?:Samples|Points|Series|Timeseries)/,
  /matching (?:unique )?timeseries exceeds|not enough memory for processing/,
];

const saysTooLarge = (message: string): boolean => TOO_LARGE.some((words) => words.test(message));

/** VictoriaMetrics repeats the query and its time before the cause, which a long query would bury. */
const REPEATED_QUERY = /^error when executing query=".*?" (?:for|on the time range) \([^()]*\): /;

const OPTIONAL_ENDPOINT = /^(?:status\/|metadata$)/;

/** With these statuses, a server or a gateway in front of it says that an endpoint is missing. */
const NO_ENDPOINT = [401, 403, 404, 405, 501];

const HINTS: Readonly<Record<number, string>> = {
  401: "; it wants credentials",
  403: "; it refuses the credentials",
  404: "; the address is not that of Prometheus's API",
  429: "; it gets too many requests",
};

/** Unwraps a successful reply, or throws an `ApiError`. `redact` hides credentials in messages. */
export function openEnvelope(
  { status, text }: HttpReply,
  endpoint: string,
  redact: (text: string) => string,
): Envelope {
  const json = parseJson(text);
  const body = isObject(json) ? json : {};
  const isOk = status >= 200 && status < 300;
  if (isOk && body.status === "success") {
    const warning = warningIn(body);
    // With partial responses on, Thanos reports a store's limit as a warning and leaves its data out.
    if (warning !== undefined && endpoint === "query_range" && saysTooLarge(warning))
      throw new TooLargeError("incomplete", redact(warning), "api/execution");
    return { data: body.data, warning: warning && redact(warning) };
  }
  const excess = json === undefined && excessIn(text);
  if (excess) {
    const message = `the reply is beyond the limit of ${excess}`;
    throw new ApiError("unavailable", message, "api/bad_response");
  }
  const error = body.status === "error" && typeof body.error === "string" ? body.error : undefined;
  // For a missing endpoint, VictoriaMetrics answers 400 in plain text, and a server that serves its
  // web interface at every path answers 200.
  const isMissing = NO_ENDPOINT.includes(status) || ((isOk || status === 400) && !error);
  if (OPTIONAL_ENDPOINT.test(endpoint) && isMissing)
    throw new ApiError("unsupported", `does not serve /api/v1/${endpoint}`, "api/unsupported");
  if (error !== undefined) throw errorOf(status, body.errorType, error, redact);
  if (isOk) throw notPrometheus();
  // The query frontend of Thanos refuses a long time range in plain text.
  if (isRefusalOfSize(status, text)) throw errorOf(status, undefined, text, redact);
  const reason = status >= 500 ? "api/server_error" : "api/client_error";
  const hint = HINTS[text.includes("unsupported path requested") ? 404 : status] ?? "";
  throw new ApiError("unavailable", `it answers with status ${status}${hint}`, reason);
}

function warningIn({ warnings, isPartial }: Readonly<Record<string, unknown>>): string | undefined {
  const texts = [warnings].flat().filter((each) => typeof each === "string");
  const warning = texts.find((each) => !HARMLESS_WARNING.test(each));
  return warning ?? (isPartial === true ? PARTIAL_ANSWER : undefined);
}

/** A busy server also speaks of exceeded limits, but a smaller query would not help there. */
const isRefusalOfSize = (status: number, message: string): boolean =>
  [400, 413, 422, 500].includes(status) && saysTooLarge(message);

const ERROR_TYPES = ["bad_data", "execution", "timeout", "canceled", "internal", "unavailable"];

function errorOf(
  status: number,
  type: unknown,
  text: string,
  redact: (text: string) => string,
): ApiError {
  const reason = `api/${ERROR_TYPES.find((known) => known === type) ?? "unknown"}`;
  const cause = text.replace(REPEATED_QUERY, "");
  const message = redact(cause);
  if (isRefusalOfSize(status, cause)) return new TooLargeError("failed", message, reason);
  if (status === 400) return new ApiError("invalid", message, reason);
  if (status === 422) return new ApiError("failed", message, reason);
  return new ApiError("unavailable", `it answers with status ${status}: ${message}`, reason);
}
