import { binaryParts } from "../../math/floats.js";
import { isPrintable } from "../bytes.js";
import { pad, padsWithZeros, signOf, type Directive } from "./directive.js";
import { divideToEven, formatFloat, isNegative, signedExponent } from "./float.js";
import { quoted } from "./strings.js";

// `printInteger` and `printFloat` return undefined if the verb does not suit the type.

const BASES: Readonly<Record<string, number>> = { v: 10, d: 10, b: 2, o: 8, O: 8, x: 16, X: 16 };
const BASE_PREFIXES: Readonly<Record<string, string>> = { b: "0b", x: "0x", X: "0x" };

function characterOf(code: bigint): string {
  const isValid = code >= 0n && code <= 0x10ffffn && (code < 0xd800n || code > 0xdfffn);
  return isValid ? String.fromCodePoint(Number(code)) : "\ufffd";
}

function codePointName(code: bigint, directive: Directive): string {
  const digits = BigInt.asUintN(64, code).toString(16).toUpperCase();
  const name = `U+${digits.padStart(Math.max(directive.precision ?? 0, 4), "0")}`;
  const char = characterOf(code);
  const isShown =
    directive.flags.includes("#") && isPrintable(char) && char.codePointAt(0) === Number(code);
  return pad(isShown ? `${name} '${char}'` : name, directive, " ");
}

export function printInteger(value: bigint, directive: Directive): string | undefined {
  const { verb, flags, width = 0, precision } = directive;
  if (verb === "c") return pad(characterOf(value), directive);
  if (verb === "q") return pad(quoted(characterOf(value), "'", directive), directive);
  if (verb === "U") return codePointName(value, directive);
  const base = BASES[verb];
  if (!base) return undefined;
  if (precision === 0 && value === 0n) return pad("", directive, " ");

  const sign = signOf(value < 0n, directive);
  const leastDigits = precision ?? (padsWithZeros(directive) ? width - sign.length : 0);
  let digits = (value < 0n ? -value : value).toString(base).padStart(leastDigits, "0");
  if (flags.includes("#")) {
    const octalPrefix = base === 8 && !digits.startsWith("0") ? "0" : "";
    digits = (BASE_PREFIXES[verb] ?? octalPrefix) + digits;
  }
  if (verb === "O") digits = `0o${digits}`;
  return pad(sign + (verb === "X" ? digits.toUpperCase() : digits), directive, " ");
}

/** The 52 fraction bits of a float64 fill this many hexadecimal digits. */
const HEX_DECIMALS = 13;

function hexadecimal(magnitude: number, precision: number | undefined): string {
  const { mantissa, exponent } = binaryParts(magnitude);
  const bits = mantissa.toString(2).length;
  const decimals = Math.min(precision ?? HEX_DECIMALS, HEX_DECIMALS);
  let power = magnitude === 0 ? 0 : exponent + bits - 1;
  let rounded = divideToEven(mantissa << BigInt(4 * decimals), 1n << BigInt(bits - 1));
  if (rounded >> BigInt(4 * decimals) === 2n) {
    rounded /= 2n;
    power++;
  }
  const digits = rounded.toString(16);
  const fraction =
    precision === undefined
      ? digits.slice(1).replace(/0+$/, "")
      : digits.slice(1).padEnd(precision, "0");
  return `0x${digits.charAt(0)}${fraction && `.${fraction}`}p${signedExponent(power)}`;
}

function unsignedFloat(magnitude: number, { verb, precision }: Directive): string {
  switch (verb.toLowerCase()) {
    case "e":
      return formatFloat(magnitude, "e", precision);
    case "f":
      return formatFloat(magnitude, "f", precision ?? 6);
    case "x":
      return hexadecimal(magnitude, precision);
    case "b": {
      const { mantissa, exponent } = binaryParts(magnitude);
      return `${mantissa}p${exponent < 0 ? "" : "+"}${exponent}`;
    }
    default:
      return formatFloat(magnitude, "g", precision);
  }
}

/** Applies printf's flag `#`, which forces a decimal point and makes `%g` keep trailing zeros. */
function withPoint(text: string, { verb, precision = 6 }: Directive): string {
  const exponentAt = text.search(/x/i.test(verb) ? /p/ : /e|$/);
  const number = text.slice(0, exponentAt);
  const present = number === "0" ? 1 : number.replace(".", "").replace(/^0+/, "").length;
  const missing = "vgGx".includes(verb) ? Math.max(precision - present, 0) : 0;
  const point = number.includes(".") ? "" : ".";
  return number + point + "0".repeat(missing) + text.slice(exponentAt);
}

export function printFloat(value: number, directive: Directive): string | undefined {
  const { verb, flags, width = 0 } = directive;
  if (!"vbgGxXfFeE".includes(verb)) return undefined;
  const sign = signOf(isNegative(value), directive);
  if (Number.isNaN(value)) return pad(`${sign}NaN`, directive, " ");
  if (!Number.isFinite(value)) return pad(`${sign || "+"}Inf`, directive, " ");

  let text = unsignedFloat(Math.abs(value), directive);
  if (flags.includes("#") && verb !== "b") text = withPoint(text, directive);
  if ("GXE".includes(verb)) text = text.toUpperCase();
  if (padsWithZeros(directive)) text = text.padStart(width - sign.length, "0");
  return pad(sign + text, directive);
}
