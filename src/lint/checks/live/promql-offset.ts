import { formatDuration, signedValue } from "../../../languages/promql/literals.js";
import { keywordOf, walk, type Expr } from "../../../languages/promql/tree.js";
import type { Span } from "../../../text/edits.js";
import { problem } from "../../check.js";
import { askAboutQuery, askEach, type BuiltInLiveCheck } from "../../live/live-check.js";

export const promqlOffset = {
  name: "promql/offset",
  description: "Finds an offset that reaches further back than the server keeps data.",
  reason: "The selector finds nothing, and so does an operation that it is a side of.",
  reports: { warning: ["An offset beyond the retention, with those of the subqueries around it."] },
  notes: "It needs a server, or `retention` under `server`.",
  example: {
    wrong: `
      - alert: KilnCooler
        expr: kiln_celsius < kiln_celsius offset 30d`,
    right: `
      - alert: KilnCooler
        expr: kiln_celsius < kiln_celsius offset 1d`,
  },
  withFacts: askAboutQuery(({ expr }, facts) =>
    askEach(offsetsIn(expr), async ({ at, outer, own }) => {
      const retention = await facts.retention();
      if (outer + own <= retention.value || outer > retention.value) return [];
      const message = `${retention.serverTitle} keeps only ${formatDuration(retention.value)} of data, so there is none ${formatDuration(outer + own)} back; shorten this offset`;
      return [problem("warning", at, message)];
    }),
  ),
} satisfies BuiltInLiveCheck;

const offsetOf = (node: Expr): number =>
  node.kind === "modifier" && node.value && keywordOf(node.keyword) === "offset"
    ? (signedValue(node.value, true) ?? 0)
    : 0;

function offsetsIn(root: Expr): { at: Span; outer: number; own: number }[] {
  const found: ReturnType<typeof offsetsIn> = [];
  walk(root, (node, ancestors) => {
    if (node.kind !== "modifier" || offsetOf(node) <= 0) return;
    const outer = ancestors.reduce((sum, ancestor) => sum + offsetOf(ancestor), 0);
    found.push({ at: { start: node.keyword.start, end: node.end }, outer, own: offsetOf(node) });
  });
  return found;
}
