import { ServerError } from "../../lint/live/api.js";
import type { HttpReply } from "../http.js";
import { isObject, parseJson } from "../json.js";

// The JSON object that surrounds every answer of Prometheus's API.

export interface Envelope {
  readonly data: unknown;
  /** Only those which say that data may be missing. */
  readonly warnings: readonly string[];
}

/** A failure of the API, with the `reason` that `pint_prometheus_query_errors_total` gives it. */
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

/** Advice on the query itself, and Thanos's way to say that the result is empty. */
const HARMLESS_WARNING = /^PromQL (?:warning|info):|^No StoreAPIs matched/i;

const OPTIONAL = /^(?:status\/|metadata$)/;

/** With these, a server or the gateway before it says that it has no such endpoint. */
const NO_ENDPOINT = [401, 403, 404, 405, 501];

const HINTS: Readonly<Record<number, string>> = {
  401: "; it wants credentials",
  403: "; it refuses the credentials",
  404: "; the address is not that of Prometheus's API",
  429: "; it gets too many requests",
};

/** Throws an `ApiError` for anything but an answer. `clean` makes the server's words fit to show. */
export function openEnvelope(
  { status, text }: HttpReply,
  endpoint: string,
  clean: (text: string) => string,
): Envelope {
  const json = parseJson(text);
  const body = isObject(json) ? json : {};
  const isOk = status >= 200 && status < 300;
  if (isOk && body.status === "success") {
    const warnings = [body.warnings].flat().filter((each) => typeof each === "string");
    return {
      data: body.data,
      warnings: warnings.filter((each) => !HARMLESS_WARNING.test(each)).map(clean),
    };
  }
  const isError = body.status === "error" && typeof body.error === "string";
  // A user interface that is served for every path answers 200 for an endpoint that is missing.
  if (OPTIONAL.test(endpoint) && (NO_ENDPOINT.includes(status) || (isOk && !isError)))
    throw new ApiError("unsupported", `does not serve /api/v1/${endpoint}`, "api/unsupported");
  if (isError) throw errorOf(status, body.errorType, clean(String(body.error)));
  if (isOk) throw notPrometheus();
  const reason = status >= 500 ? "api/server_error" : "api/client_error";
  throw new ApiError(
    "unavailable",
    `it answers with status ${status}${HINTS[status] ?? ""}`,
    reason,
  );
}

const ERROR_TYPES = ["bad_data", "execution", "timeout", "canceled", "internal", "unavailable"];

function errorOf(status: number, type: unknown, message: string): ApiError {
  const reason = `api/${ERROR_TYPES.find((known) => known === type) ?? "unknown"}`;
  if (status === 400) return new ApiError("invalid", message, reason);
  if (status === 422) return new ApiError("failed", message, reason);
  return new ApiError("unavailable", `it answers with status ${status}: ${message}`, reason);
}
