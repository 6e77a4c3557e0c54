import { problem, type BuiltInCheck } from "../check.js";

/** By default, an instant query in Prometheus finds samples that are up to this many seconds old. */
const LOOKBACK_SECONDS = 300;

export const groupInterval = {
  name: "group/interval",
  description: "Finds a group that runs less often than queries look back.",
  reason: "Queries look back 5m, so the series that it records have gaps, and its alerts can flap.",
  reports: {
    warning: ["An interval above 5m, unless `keep_firing_for` covers it."],
  },
  example: {
    wrong: `
      groups:
        - name: kiln
          interval: 10m
          rules:
            - record: kiln:celsius:max
              expr: max(kiln_celsius)`,
    right: `
      groups:
        - name: kiln
          interval: 5m
          rules:
            - record: kiln:celsius:max
              expr: max(kiln_celsius)`,
  },
  rule({ group, kind, keepFiringFor }) {
    const { at, seconds = 0 } = group?.interval ?? {};
    const isCovered = seconds <= Math.max(LOOKBACK_SECONDS, keepFiringFor?.seconds ?? 0);
    if (!at || isCovered || kind === "query") return [];
    const message =
      kind === "record"
        ? "queries look back 5m, so the series that this group records will have gaps; use 5m or less"
        : "above 5m this group's alerts can flap; use 5m or less, or set keep_firing_for to the interval";
    return [problem("warning", at, message)];
  },
} satisfies BuiltInCheck;
