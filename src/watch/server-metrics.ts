import { Counter, Gauge } from "prom-client";
import type { ClientObserver } from "../io/prometheus/clients.js";

// In each of these metrics, the label `name` holds the name of the Prometheus server.
const gauge = (name: string, help: string, ...labels: string[]): Gauge =>
  new Gauge({ name: `pint_prometheus_${name}`, help, labelNames: ["name", ...labels] });
const counter = (name: string, help: string, ...labels: string[]): Counter =>
  new Counter({ name: `pint_prometheus_${name}`, help, labelNames: ["name", ...labels] });

/** Returns the `endpoint` label. A label's name in the path becomes `:name`, to keep the series few. */
const pathOf = (endpoint: string): string =>
  `/api/v1/${endpoint.replace(/^label\/.*/, "label/:name/values")}`;

/** Registers pint's request and cache metrics. The returned function makes a server's observer. */
export function serverMetrics(): (name: string) => ClientObserver {
  const running = gauge("queries_running", "Requests that wait for a reply.", "endpoint");
  const queries = counter("queries_total", "Requests sent.", "endpoint");
  const errors = counter("query_errors_total", "Requests that failed.", "endpoint", "reason");
  const hits = counter("cache_hits_total", "Questions that the run had already asked.", "endpoint");
  const misses = counter("cache_miss_total", "Questions that were new to the run.", "endpoint");
  const evictions = counter("cache_evictions_total", "Answers dropped at the end of a run.");
  const size = gauge("cache_size", "Answers that the latest run has kept.");
  const capacity = gauge("cache_capacity", "Answers that a run can keep.");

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
