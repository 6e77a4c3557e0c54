import type { Entry } from "../project/lint/report.js";
import { unicodeEscape } from "../text/words.js";

/** Maps lint's four severities to a format's three levels. `bug` and `fatal` both become the error. */
export function levelOf<T>({ severity }: Entry, [info, warning, error]: readonly [T, T, T]): T {
  if (severity === "info") return info;
  return severity === "warning" ? warning : error;
}

/** JSON allows these control characters unescaped, but a terminal would act on them. */
const UNSAFE_IN_TERMINAL = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

export const toJson = (value: unknown): string =>
  `${JSON.stringify(value, undefined, 2).replace(UNSAFE_IN_TERMINAL, unicodeEscape)}\n`;
