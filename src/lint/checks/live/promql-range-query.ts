import { formatDuration, signedValue } from "../../../languages/promql/literals.js";
import { nodesOfKind } from "../../../languages/promql/tree.js";
import { problem } from "../../check.js";
import { askAboutQuery, askEach, type BuiltInLiveCheck } from "../../live/live-check.js";

export const promqlRangeQuery = {
  name: "promql/range_query",
  description: "Finds a range that is longer than the server keeps data.",
  reason: "The result covers less time than the query says.",
  reports: { warning: ["A range or a subquery beyond the retention."] },
  notes:
    "It needs a server, or `retention` under `server`. pint's `range_query` block reports under this name too.",
  example: {
    wrong: `
      - record: kiln:celsius:avg
        expr: avg_over_time(kiln_celsius[30d])`,
    right: `
      - record: kiln:celsius:avg
        expr: avg_over_time(kiln_celsius[10d])`,
  },
  withFacts: askAboutQuery(({ expr }, facts) =>
    askEach(nodesOfKind(expr, "range"), async ({ duration }) => {
      const retention = await facts.retention();
      if ((signedValue(duration, true) ?? 0) <= retention.value) return [];
      const message = `${retention.serverTitle} keeps only ${formatDuration(retention.value)} of data, so this range covers no more than that; shorten it`;
      return [problem("warning", duration, message)];
    }),
  ),
} satisfies BuiltInLiveCheck;
