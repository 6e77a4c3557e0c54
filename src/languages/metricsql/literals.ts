import { tokens } from "../../generated/metricsql.js";
import { isQuoted, parseDuration as parsePromQLDuration } from "../promql/literals.js";
import type { Token } from "../promql/tree.js";

/**
 * Parses a duration into seconds as vmalert does, which accepts fractions, plain numbers and units
 * in any order. The unit `i` (query steps) counts as 0.
 */
export function parseDuration(text: string): number | undefined {
  if (tokens.decimal(text, 0) === text.length) return Number(text.replaceAll("_", ""));
  if (tokens.timeSpan(text, 0) !== text.length) return undefined;
  let [seconds, sign] = [0, 1];
  for (const [, minus, amount, unit = ""] of text.matchAll(/(-?)([\d.]+)([a-z]+)/gi)) {
    // Every part after a minus sign is subtracted: `1h-5m30s` is one hour less five and a half
    // minutes.
    if (minus) sign = -1;
    seconds += sign * Number(amount) * (parsePromQLDuration(`1${unit.toLowerCase()}`) ?? 0);
  }
  return seconds;
}

const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|([^]))/giu;

/** Decodes a metric or label name. VictoriaMetrics reads `a\-b`, `a\x2db` and `"a-b"` alike. */
export function nameOf(token: Token): string {
  const written = isQuoted(token) ? token.text.slice(1, -1) : token.text;
  return written.replace(ESCAPE, (_, byte?: string, unit?: string, char?: string) => {
    return char ?? String.fromCharCode(parseInt(byte ?? unit ?? "", 16));
  });
}
