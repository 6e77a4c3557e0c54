import { tokens } from "../../generated/template.js";

/** Returns true when a literal is a number that does not fit into Go's 64-bit types. */
export function isTooLarge(literal: string): boolean {
  if (tokens.number(literal, 0) < 0) return false;
  const text = literal.replaceAll("_", "").toLowerCase();
  const unsigned = text.replace(/^[-+]/, "");

  if (tokens.integer(unsigned, 0) === unsigned.length) {
    const value = BigInt(unsigned.replace(/^0(?=\d)/, "0o"));
    if (text.startsWith("-")) return value > 2n ** 63n;
    // Go stores an integer as a uint64 only when it is written without a sign.
    return value >= (text.startsWith("+") ? 2n ** 63n : 2n ** 64n);
  }

  // A complex number such as `1+2i` has two parts, and either part can overflow.
  const firstEnd = tokens.float(unsigned, 0);
  const parts = [unsigned.slice(0, firstEnd), unsigned.slice(firstEnd + 1, -1)];
  return parts.some(overflowsFloat);
}

function overflowsFloat(text: string): boolean {
  if (!text.startsWith("0x")) return Number(text) === Infinity;
  const [mantissa = "", exponent = ""] = text.slice(2).split("p");
  const [whole = "", fraction = ""] = mantissa.split(".");
  const digits = BigInt(`0x0${whole}${fraction}`);
  const bits = digits.toString(2).length - 4 * fraction.length + Number(exponent);
  return digits > 0n && bits > 1024;
}
