import { problem, type Check } from "../check.js";

/** How far back an instant query looks by default. */
const LOOKBACK_SECONDS = 300;

export const groupInterval = {
  name: "group/interval",
  rule({ group, kind, keepFiringFor }) {
    const { at, seconds = 0 } = group?.interval ?? {};
    if (
      !at ||
      seconds <= LOOKBACK_SECONDS ||
      kind === "query" ||
      (keepFiringFor?.seconds ?? 0) >= seconds
    )
      return [];
    const message =
      kind === "record"
        ? "queries look back 5m, so the series that this group records will have gaps; use 5m or less"
        : "above 5m this group's alerts can flap; use 5m or less, or set keep_firing_for to the interval";
    return [problem("warning", at, message)];
  },
} satisfies Check;
