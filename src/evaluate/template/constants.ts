import { stringValue } from "../../languages/promql/literals.js";
import { bytesOf } from "./bytes.js";
import { unsupported } from "./limits.js";
import type { Value } from "./values.js";

const WORDS = new Map([
  ["true", true],
  ["false", false],
  ["nil", undefined],
]);

function characterCode(literal: string): bigint {
  const char = stringValue(literal);
  const isOneByte = /^'\\[x0-7]/.test(literal);
  return BigInt((isOneByte ? bytesOf(char)[0] : char.codePointAt(0)) ?? 0);
}

/** Parses a hexadecimal float such as `0x1.8p-2`. Returns undefined for any other text. */
export function hexadecimalFloat(text: string): number | undefined {
  const parts = /^([-+]?)0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([-+]?\d+)$/i.exec(text);
  if (!parts) return undefined;
  const [, sign, whole = "", fraction = "", power] = parts;
  const magnitude = Number(`0x${whole}${fraction}`) * 2 ** (Number(power) - 4 * fraction.length);
  return sign === "-" ? -magnitude : magnitude;
}

/** Returns the Go value of a template literal: `21` is an int, and `21.0` is a float64. */
export function constantValue(literal: string): Value {
  if (WORDS.has(literal)) return WORDS.get(literal);
  if (literal.startsWith("`")) return stringValue(literal).replaceAll("\r", "");
  if (literal.startsWith('"')) return stringValue(literal);
  if (literal.startsWith("'")) return characterCode(literal);
  if (literal.endsWith("i")) throw unsupported("a complex number");

  const plain = literal.replaceAll("_", "");
  const hexadecimal = hexadecimalFloat(plain);
  if (hexadecimal !== undefined) return hexadecimal;
  if (!/x/i.test(plain) && /[.e]/i.test(plain)) return Number(plain);
  const magnitude = BigInt(plain.replace(/^[-+]/, "").replace(/^0(?=\d)/, "0o"));
  return plain.startsWith("-") ? -magnitude : magnitude;
}
