import type { Clock } from "../text/clock.js";

export const SYSTEM_CLOCK: Clock = {
  now: () => Date.now(),
  hasPassed: (time) => Date.now() >= time,
};
