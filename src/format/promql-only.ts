import { DIALECT_TITLES } from "../languages/dialects.js";
import type { Query } from "../languages/promql/tree.js";
import type { Options } from "../options.js";
import { finding, spanAt, type Finding } from "../text/diagnostic.js";

export const PROMQL_ONLY = "promql-only";

/** Returns a warning for each PromQL-only option, such as `--simplify`, if the query is in a dialect. */
export function unusedOptionsIn({ dialect, expr }: Query, options: Options): Finding[] {
  if (dialect === "promql") return [];
  const title = DIALECT_TITLES[dialect];
  const messages = [
    options.simplify && `--simplify is for PromQL only, so ${title} is formatted without it`,
    options.style === "promtool" &&
      `the promtool style is for PromQL only, so ${title} gets the standard style`,
  ];
  return messages.flatMap((message) =>
    message ? finding("warning", PROMQL_ONLY, spanAt(expr.start), message) : [],
  );
}
