import type { HttpReply } from "../http.js";

/** These settings slow requests down to the pace that a code host asks for. */
export interface Pace {
  /** This is the first wait when a rate-limit reply names no time. Each further wait is doubled. */
  readonly firstWaitSeconds: number;
  /** After this many write requests, each further write is delayed by one second. */
  readonly quickWrites: number;
}

export const USUAL_PACE: Pace = { firstWaitSeconds: 1, quickWrites: Infinity };

/** Detects a rate-limit reply. Besides 429, GitHub uses 403, and 422 for too many new comments. */
export function isRateLimit({ status, headers, text }: HttpReply): boolean {
  if (status === 422) return text.includes("was submitted too quickly");
  if (status !== 403) return status === 429;
  return (
    !!headers["retry-after"] || headers["x-ratelimit-remaining"] === "0" || /rate limit/i.test(text)
  );
}

/** Returns the seconds until a rate limit ends by the host's clock, if the reply's headers say so. */
export function secondsNamedIn({ headers }: HttpReply): number | undefined {
  const now = Date.parse(headers.date ?? "") || Date.now();
  const secondsUntil = (time: number): number => Math.max(1, Math.ceil((time - now) / 1000));
  const retryAfter = headers["retry-after"] ?? "";
  if (/^\d+$/.test(retryAfter)) return Number(retryAfter);
  if (Date.parse(retryAfter)) return secondsUntil(Date.parse(retryAfter));
  for (const prefix of ["x-ratelimit", "ratelimit"]) {
    const reset = Number(headers[`${prefix}-reset`]);
    if (headers[`${prefix}-remaining`] === "0" && reset) return secondsUntil(reset * 1000);
  }
  return undefined;
}
