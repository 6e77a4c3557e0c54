import { formatDuration } from "../../languages/promql/literals.js";
import type { Query } from "../../languages/promql/tree.js";
import { validate } from "../../languages/promql/types/validate.js";
import { ServerError, type PrometheusApi, type QueryCost } from "./api.js";

/** Measures a query on the server. Returns the error if the query is refused or fails there. */
export async function costOfQuery(
  query: Query,
  api: PrometheusApi,
  age?: number,
): Promise<QueryCost | ServerError> {
  const vector = validate(query).type === "scalar" ? `vector(${query.source}\n)` : query.source;
  try {
    return await api.costOf(vector, age);
  } catch (error) {
    if (error instanceof ServerError && ["invalid", "failed"].includes(error.failure)) return error;
    throw error;
  }
}

/** Formats seconds as a Prometheus duration, rounded up to a whole millisecond. */
export const showTime = (seconds: number): string =>
  formatDuration(Math.ceil(seconds * 1000) / 1000);
