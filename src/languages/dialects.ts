import type { DialectName } from "../options.js";
import loadDialect from "./load-dialect.cjs";
import type { Dialect } from "./promql/dialect.js";

export const DIALECT_TITLES: Readonly<Record<DialectName, string>> = {
  promql: "PromQL",
  metricsql: "MetricsQL",
  logql: "LogQL",
};

/** Loads the code of MetricsQL or LogQL on first use. Returns undefined for plain PromQL. */
export const dialectNamed = (name: DialectName): Dialect | undefined =>
  name === "promql" ? undefined : loadDialect(name);
