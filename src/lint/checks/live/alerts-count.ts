import { formatDuration } from "../../../languages/promql/literals.js";
import { count } from "../../../text/words.js";
import { problem, type CheckDoc, type LintSeverity } from "../../check.js";
import { askAboutQuery, type LiveCheck } from "../../live/live-check.js";
import { uptimeOf } from "../../live/uptime.js";

export const alertsCount = {
  name: "alerts/count",
  description: "Says how often an alert would have fired.",
  reason: "An alert that would have fired all day pages all day.",
  reports: { info: ["The number, from `minCount` up. The block can give it another severity."] },
  notes:
    "It needs a server and pint's `alerts` block. It heeds `for` and `keep_firing_for`. An alert that returns within `resolve` counts once.",
  example: {
    wrong: `
      - alert: KilnWarm
        expr: kiln_celsius > 20`,
    right: `
      - alert: KilnHot
        expr: kiln_celsius > 1400`,
  },
} satisfies CheckDoc;

/** The settings of pint's `alerts` block. `range`, `step` and `resolve` are in seconds. */
export interface CountSettings {
  readonly range: number;
  readonly step: number;
  readonly resolve: number;
  readonly minCount: number;
  readonly severity: LintSeverity;
}

export const countAlerts = (settings: CountSettings): LiveCheck => ({
  name: alertsCount.name,
  withServer: askAboutQuery(async ({ source, expr }, { server }, rule) => {
    const { range, step, resolve, minCount, severity } = settings;
    if (rule.kind !== "alert") return [];
    const history = await server.api.history(source, range, step);
    const uptimeBetween = await uptimeOf(server, range, step);
    const pendingSeconds = rule.for?.seconds ?? 0;
    const allowedGap = Math.max(resolve, rule.keepFiringFor?.seconds ?? 0);

    const firingsOf = (ages: readonly number[]): number => {
      let firings = 0;
      let isFiring = false;
      let activeSince = ages[0] ?? 0;
      for (const [index, age] of ages.entries()) {
        const gap = uptimeBetween(ages[index - 1] ?? age, age) - step;
        // A pending alert restarts after any gap, and a firing alert only after a longer gap.
        if (gap > (isFiring ? allowedGap : 0)) [isFiring, activeSince] = [false, age];
        if (!isFiring && activeSince - age >= pendingSeconds)
          [isFiring, firings] = [true, firings + 1];
      }
      return firings;
    };
    const firings = history.reduce((sum, ages) => sum + firingsOf(ages), 0);
    if (firings < minCount) return [];
    const message = `on ${server.title}, this would have fired ${count(firings, "alert")} in the last ${formatDuration(range)}`;
    return [problem(severity, expr, message)];
  }),
});
