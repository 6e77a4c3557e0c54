import { ServerError, type PrometheusApi } from "./api.js";

/** Matches the suffixes of the series of a histogram or summary that behave like counters. */
const CUMULATIVE_SUFFIX = /_(?:bucket|count|sum)$/;

/** Returns the types that targets declare for a metric. The list is empty if none exposes it. */
export async function typesOf(metric: string, api: PrometheusApi): Promise<readonly string[]> {
  const types = await api.metricTypes();
  const own = types.get(metric);
  if (own) return own;
  // OpenMetrics declares the counter `x_total` under the name `x`.
  const family = metric.endsWith("_total") ? types.get(metric.replace(/_total$/, "")) : undefined;
  return family?.filter((type) => type === "counter") ?? [];
}

/** VictoriaMetrics answers with no metadata at all by default, and that must not pass as checked. */
export async function requireMetadata(api: PrometheusApi): Promise<void> {
  if ((await api.metricTypes()).size === 0)
    throw new ServerError("unsupported", "does not tell the types of its metrics");
}

export const isCounter = (types: readonly string[]): boolean =>
  types.length > 0 && types.every((type) => type === "counter");

export const isNamedLikeCounter = (metric: string): boolean =>
  metric.endsWith("_total") || CUMULATIVE_SUFFIX.test(metric);
