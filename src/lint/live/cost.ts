import { formatDuration } from "../../languages/promql/literals.js";
import type { Query } from "../../languages/promql/tree.js";
import { validate } from "../../languages/promql/types/validate.js";
import { ServerError, type PrometheusApi, type QueryCost } from "./api.js";

/** Runs a rule's query. Returns the error if the server refuses it, or it fails there. */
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

/** Rounded up to a millisecond. */
export const showTime = (seconds: number): string =>
  formatDuration(Math.ceil(seconds * 1000) / 1000);
