import type { PrometheusApi } from "./api.js";

/** The parts of a histogram or a summary that only grow. */
const CUMULATIVE_SUFFIX = /_(?:bucket|count|sum)$/;

/** The types that the targets declare for a metric. None if it is recorded, or no target has it. */
export async function typesOf(metric: string, api: PrometheusApi): Promise<readonly string[]> {
  const types = await api.metricTypes();
  const own = types.get(metric);
  if (own) return own;
  // OpenMetrics declares a counter without its suffix.
  const family = metric.endsWith("_total") ? types.get(metric.replace(/_total$/, "")) : undefined;
  return family?.filter((type) => type === "counter") ?? [];
}

export const isCounter = (types: readonly string[]): boolean =>
  types.length > 0 && types.every((type) => type === "counter");

export const isNamedLikeCounter = (metric: string): boolean =>
  metric.endsWith("_total") || CUMULATIVE_SUFFIX.test(metric);
