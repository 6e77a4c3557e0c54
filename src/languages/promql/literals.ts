import type { Expr, Matcher, Selector, Token } from "./tree.js";

/** Lists the duration units from the longest to the shortest, with their milliseconds. */
export const DURATION_UNITS = [
  ["y", 365 * 86_400_000],
  ["w", 7 * 86_400_000],
  ["d", 86_400_000],
  ["h", 3_600_000],
  ["m", 60_000],
  ["s", 1000],
  ["ms", 1],
] as const;

const DURATION = new RegExp(`^${DURATION_UNITS.map(([unit]) => `(?:(\\d+)${unit})?`).join("")}$`);

/** This is the longest duration that Go's 64-bit count of nanoseconds can hold. */
export const MAX_DURATION_SECONDS = 2 ** 63 / 1e9;

/** Parses `1h30m` into seconds. Returns undefined for an invalid or overlong duration. */
export function parseDuration(text: string): number | undefined {
  if (text === "0") return 0;
  const amounts = text === "" ? null : DURATION.exec(text);
  if (!amounts) return undefined;
  const parts = DURATION_UNITS.map(([, length], i) => Number(amounts[i + 1] ?? 0) * length);
  const seconds = parts.reduce((sum, part) => sum + part) / 1000;
  return seconds > MAX_DURATION_SECONDS ? undefined : seconds;
}

export function formatDuration(seconds: number): string {
  if (seconds < 0) return `-${formatDuration(-seconds)}`;
  let rest = Math.floor(Math.round(seconds * 1e6) / 1000);
  let text = "";
  for (const [unit, length] of DURATION_UNITS) {
    // Prometheus uses years and weeks only when they divide evenly: it writes 90d, not 12w6d.
    if (rest < length || ((unit === "y" || unit === "w") && rest % length !== 0)) continue;
    text += `${Math.floor(rest / length)}${unit}`;
    rest %= length;
  }
  return text || "0s";
}

export const isDurationText = (text: string): boolean => /^\d+[smhdwy]/.test(text);

/** Returns a number literal's value, or undefined if Prometheus refuses it, as for `1e999`. */
export function numberValue(text: string): number | undefined {
  if (isDurationText(text)) return parseDuration(text);
  const plain = text.replaceAll("_", "").toLowerCase();
  if (plain === "inf") return Infinity;
  if (plain === "nan") return NaN;
  // As in Go, a leading zero makes an integer octal.
  const octal = /^0[0-7]+$/.test(plain) ? parseInt(plain, 8) : Infinity;
  const value = octal < 2 ** 63 ? octal : Number(plain);
  return Number.isFinite(value) && (!plain.startsWith("0x") || value <= 2 ** 63)
    ? value
    : undefined;
}

/** Returns the value of a number with optional signs, such as `-5`; otherwise undefined. */
export function signedValue(node: Expr, throughParens = false): number | undefined {
  if (node.kind === "number") return numberValue(node.token.text);
  if (node.kind === "paren" && throughParens) return signedValue(node.expr, true);
  if (node.kind !== "unary") return undefined;
  const value = signedValue(node.expr, throughParens);
  return value !== undefined && node.sign.text === "-" ? -value : value;
}

const ESCAPED = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" } as const;
const ESCAPE = /((?:\\(?:x[\da-fA-F]{2}|[0-7]{3}))+)|\\(u[\da-fA-F]{4}|U[\da-fA-F]{8})|\\([^])/g;

/** A byte that is invalid UTF-8 is stored as this surrogate plus the byte, so it is not lost. */
const RAW_BYTE = 0xdc00;

/** Returns the content of a string literal, without its quotes and with escapes decoded. */
export function stringValue(text: string): string {
  const body = text.slice(1, -1);
  if (text.startsWith("`") || !body.includes("\\")) return body;
  return body.replace(ESCAPE, (_, bytes?: string, codePoint?: string, char: string = "") => {
    if (bytes) return decodeBytes(bytes);
    if (codePoint) return String.fromCodePoint(parseInt(codePoint.slice(1), 16));
    return char in ESCAPED ? ESCAPED[char as keyof typeof ESCAPED] : char;
  });
}

function decodeBytes(escapes: string): string {
  const codes = escapes.split("\\").slice(1);
  const bytes = codes.map((c) => (c.startsWith("x") ? parseInt(c.slice(1), 16) : parseInt(c, 8)));
  let text = "";
  for (let i = 0; i < bytes.length;) {
    const lead = bytes[i] ?? 0;
    const sequence = bytes.slice(i, i + (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4));
    try {
      text += new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(
        Uint8Array.from(sequence),
      );
      i += sequence.length;
    } catch {
      text += String.fromCharCode(RAW_BYTE + lead);
      i++;
    }
  }
  return text;
}

export const isValidUtf8 = (value: string): boolean => !/\p{Surrogate}/u.test(value);

/** Quotes and escapes a string as Go's `strconv.Quote` does, with double or single quotes. */
export function quoteString(value: string, mark: '"' | "'" = '"'): string {
  const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, "0");
  const escaped = value.replace(/["'\\]|[^\p{L}\p{M}\p{N}\p{P}\p{S} ]/gu, (char) => {
    if (char === mark || char === "\\") return `\\${char}`;
    if (char === '"' || char === "'") return char;
    const code = char.codePointAt(0) ?? 0;
    const letter = Object.entries(ESCAPED).find(([, meaning]) => meaning === char)?.[0];
    if (letter) return `\\${letter}`;
    if (code < 0x80 || !isValidUtf8(char)) return `\\x${hex(code & 0xff, 2)}`;
    return code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`;
  });
  return mark + escaped + mark;
}

export const isQuoted = ({ text }: Token): boolean => /^["'`]/.test(text);

/** Returns the label or metric name that a token spells, removing any quotes and escapes. */
export const nameValue = (name: Token): string =>
  isQuoted(name) ? stringValue(name.text) : name.text;

/** Returns true for an unquoted name such as `http.requests`, which needs Prometheus 3.16. */
export const isUnquotedUtf8Name = (name: Token): boolean =>
  !isQuoted(name) && /[^\w:]/.test(name.text);

/** Returns true for a label name of ASCII letters, digits and `_`, as Prometheus 2 requires. */
export const isClassicLabelName = (name: string): boolean => /^[a-zA-Z_]\w*$/.test(name);

export const METRIC_NAME = "__name__";

export interface MatcherValue {
  readonly label: string;
  readonly operator: string;
  readonly value: string;
}

export function matcherValue({ name, operator, value }: Matcher): MatcherValue {
  if (!operator || !value) return { label: METRIC_NAME, operator: "=", value: nameValue(name) };
  return { label: nameValue(name), operator: operator.text, value: stringValue(value.text) };
}

/** Decodes the matchers in a selector's braces. The metric name before the braces is left out. */
export const matcherValues = (selector: Selector): MatcherValue[] =>
  selector.matchers?.items.map(matcherValue) ?? [];

/** Returns a selector's metric name, whether it is written `a`, `{"a"}` or `{__name__="a"}`. */
export const metricNameOf = (selector: Selector): string | undefined =>
  selector.name?.text ??
  matcherValues(selector).find((m) => m.label === METRIC_NAME && m.operator === "=")?.value;
