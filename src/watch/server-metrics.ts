import { Counter, Gauge, type Registry } from "prom-client";
import type { ClientObserver } from "../io/prometheus/clients.js";

/** The settings that prom-client's constructors take for a metric of any type. */
export interface Description {
  readonly name: string;
  readonly help: string;
  readonly labelNames: readonly string[];
  readonly registers: Registry[];
}

/** Returns the `endpoint` label. A label's name in the path becomes `:name`, to keep the series few. */
const pathOf = (endpoint: string): string =>
  `/api/v1/${endpoint.replace(/^label\/.*/, "label/:name/values")}`;

/**
 * Registers pint's metrics on requests and the cache. Returns a factory of observers, one per
 * server.
 */
export function serverMetrics(registry: Registry): (name: string) => ClientObserver {
  const about = (name: string, help: string, ...labels: string[]): Description => ({
    name: `pint_prometheus_${name}`,
    help,
    labelNames: ["name", ...labels],
    registers: [registry],
  });
  const counter = (name: string, help: string, ...labels: string[]): Counter =>
    new Counter(about(name, help, ...labels));
  const running = new Gauge(
    about("queries_running", "Requests that wait for a reply.", "endpoint"),
  );
  const queries = counter("queries_total", "Requests sent.", "endpoint");
  const errors = counter("query_errors_total", "Requests that failed.", "endpoint", "reason");
  const hits = counter("cache_hits_total", "Questions that the run had already asked.", "endpoint");
  const misses = counter("cache_miss_total", "Questions that were new to the run.", "endpoint");
  const evictions = counter("cache_evictions_total", "Answers dropped at the end of a run.");
  const size = new Gauge(about("cache_size", "Answers that the latest run has kept."));
  const capacity = new Gauge(about("cache_capacity", "Answers that a run can keep."));

  return (name) => {
    capacity.set({ name }, Infinity);
    size.set({ name }, 0);
    evictions.inc({ name }, 0);
    return {
      onRequest(endpoint) {
        const labels = { name, endpoint: pathOf(endpoint) };
        queries.inc(labels);
        running.inc(labels);
        return (reason) => {
          running.dec(labels);
          if (reason !== undefined) errors.inc({ ...labels, reason });
        };
      },
      onLookUp(endpoint, isHit) {
        const labels = { name, endpoint: pathOf(endpoint) };
        hits.inc(labels, isHit ? 1 : 0);
        misses.inc(labels, isHit ? 0 : 1);
        if (!isHit) size.inc({ name });
      },
      onClose(answers) {
        evictions.inc({ name }, answers);
      },
    };
  };
}
