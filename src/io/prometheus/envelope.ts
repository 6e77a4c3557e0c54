import { ServerError } from "../../lint/live/api.js";
import type { HttpReply } from "../http.js";
import { isObject, parseJson } from "../json.js";

/** The envelope is the JSON object that wraps every answer of Prometheus's API. */
export interface Envelope {
  readonly data: unknown;
  /** This list has only the warnings which say that data may be missing. */
  readonly warnings: readonly string[];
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

export const notPrometheus = (): ApiError =>
  new ApiError("unavailable", "its reply is not that of Prometheus's API", "api/bad_response");

/** These warnings imply no missing data: they are PromQL advice, or Thanos's "empty result". */
const HARMLESS_WARNING = /^PromQL (?:warning|info):|^No StoreAPIs matched/i;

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
    const warnings = [body.warnings].flat().filter((each) => typeof each === "string");
    return {
      data: body.data,
      warnings: warnings.filter((each) => !HARMLESS_WARNING.test(each)).map(redact),
    };
  }
  const isError = body.status === "error" && typeof body.error === "string";
  // A server that serves its web interface at every path answers 200 for a missing endpoint.
  if (OPTIONAL_ENDPOINT.test(endpoint) && (NO_ENDPOINT.includes(status) || (isOk && !isError)))
    throw new ApiError("unsupported", `does not serve /api/v1/${endpoint}`, "api/unsupported");
  if (isError) throw errorOf(status, body.errorType, redact(String(body.error)));
  if (isOk) throw notPrometheus();
  const reason = status >= 500 ? "api/server_error" : "api/client_error";
  const message = `it answers with status ${status}${HINTS[status] ?? ""}`;
  throw new ApiError("unavailable", message, reason);
}

const ERROR_TYPES = ["bad_data", "execution", "timeout", "canceled", "internal", "unavailable"];

function errorOf(status: number, type: unknown, message: string): ApiError {
  const reason = `api/${ERROR_TYPES.find((known) => known === type) ?? "unknown"}`;
  if (status === 400) return new ApiError("invalid", message, reason);
  if (status === 422) return new ApiError("failed", message, reason);
  return new ApiError("unavailable", `it answers with status ${status}: ${message}`, reason);
}
