import { outputsOf } from "../../../analysis/labels/outputs.js";
import { formatDuration } from "../../../languages/promql/literals.js";
import { nodesOfKind } from "../../../languages/promql/tree.js";
import { problem } from "../../check.js";
import { askAboutQuery, askEach, type BuiltInLiveCheck } from "../../live/live-check.js";

export const alertsAbsent = {
  name: "alerts/absent",
  description: "Finds an alert on `absent()` whose `for` is shorter than two scrape intervals.",
  reason: "After a restart Prometheus evaluates the rule before the first scrape, and it fires.",
  reports: { warning: ["Such an alert, also one without a `for`."] },
  notes: "It needs a server, or `scrapeInterval` under `server`.",
  example: {
    wrong: `
      - alert: KilnSilent
        expr: absent(kiln_celsius)`,
    right: `
      - alert: KilnSilent
        expr: absent(kiln_celsius)
        for: 5m`,
  },
  withFacts: askAboutQuery(async ({ expr }, facts, rule) => {
    const pendingSeconds = rule.for ? rule.for.seconds : 0;
    if (rule.kind !== "alert" || pendingSeconds === undefined) return [];
    const calls = outputsOf(expr)
      .map(({ origin }) => origin)
      .filter((origin) => origin.kind === "call" && origin.name.text === "absent");
    return askEach(calls, async (call) => {
      const interval = await facts.scrapeInterval(nodesOfKind(call, "selector")[0]);
      if (pendingSeconds >= 2 * interval.value) return [];
      const message = `${interval.serverTitle} scrapes every ${formatDuration(interval.value)}, so this can fire when it restarts; set "for" to ${formatDuration(2 * interval.value)} or more`;
      return [problem("warning", call, message)];
    });
  }),
} satisfies BuiltInLiveCheck;
