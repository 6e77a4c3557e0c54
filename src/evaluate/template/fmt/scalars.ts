import { isValidUtf8, quoteString } from "../../../languages/promql/literals.js";
import { bytesOf, hexOfByte, isPrintable } from "../bytes.js";
import type { Scalar } from "../values.js";
import { pad, padsWithZeros, signOf, type Directive } from "./directive.js";
import { NOTATIONS } from "./float.js";

// This file prints numbers, strings and booleans for printf. Each `print…` function returns
// undefined if the verb does not suit the type, such as `%d` for a string.

const BASES: Readonly<Record<string, number>> = { v: 10, d: 10, b: 2, o: 8, O: 8, x: 16, X: 16 };
/** A key that starts with `#` applies only with that flag: `%#x` prints 10 as "0xa". */
const PREFIXES: Readonly<Record<string, string>> = { "#b": "0b", "#x": "0x", "#X": "0x", O: "0o" };

/** Pads a number. The flag `0` does not count the prefix: `%#04x` prints 10 as "0x000a". */
function numberField(sign: string, prefix: string, digits: string, directive: Directive): string {
  const { verb, width = 0 } = directive;
  const text = prefix + digits.padStart(padsWithZeros(directive) ? width - sign.length : 0, "0");
  return pad(sign + ("EGX".includes(verb) ? text.toUpperCase() : text), directive, " ");
}

function asciiEscape(char: string): string {
  const code = (char.codePointAt(0) ?? 0).toString(16);
  return code.length > 4 ? `\\U${code.padStart(8, "0")}` : `\\u${code.padStart(4, "0")}`;
}

function quoted(text: string, mark: '"' | "'", { flags }: Directive): string {
  const token = quoteString(text, mark);
  return flags.includes("+") ? token.replace(/\P{ASCII}/gu, asciiEscape) : token;
}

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

function printInteger(value: bigint, directive: Directive): string | undefined {
  const { verb, flags, precision } = directive;
  if (verb === "c") return pad(characterOf(value), directive);
  if (verb === "q") return pad(quoted(characterOf(value), "'", directive), directive);
  if (verb === "U") return codePointName(value, directive);
  const base = BASES[verb];
  if (!base) return undefined;
  if (precision === 0 && value === 0n) return pad("", directive, " ");

  const sharp = flags.includes("#") ? "#" : "";
  const prefix = PREFIXES[sharp + verb] ?? PREFIXES[verb] ?? "";
  const octalMark = sharp && base === 8 && value !== 0n ? "0" : "";
  const digits = octalMark + (value < 0n ? -value : value).toString(base);
  const sign = signOf(value < 0n, directive);
  if (precision === undefined) return numberField(sign, prefix, digits, directive);
  // An integer's precision is its least number of digits, and cancels the flag `0`.
  const withSpaces = { ...directive, flags: flags.replaceAll("0", "") };
  return numberField(sign, prefix, digits.padStart(precision, "0"), withSpaces);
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

function printFloat(value: number, directive: Directive): string | undefined {
  const { verb, flags, precision } = directive;
  const notation = NOTATIONS[verb];
  if (!notation) return undefined;
  const sign = signOf(value < 0 || Object.is(value, -0), directive);
  if (Number.isNaN(value)) return pad(`${sign}NaN`, directive, " ");
  if (!Number.isFinite(value)) return pad(`${sign || "+"}Inf`, directive, " ");
  const digits = notation(Math.abs(value), precision);
  const keepsPoint = flags.includes("#") && verb !== "b";
  return numberField(sign, "", keepsPoint ? withPoint(digits, directive) : digits, directive);
}

// eslint-disable-next-line no-control-regex -- A raw string cannot show control characters.
const fitsBackquotes = (text: string): boolean => !/[`\0-\x08\n-\x1f\x7f\ufeff]/.test(text);

function hexBytes(text: string, { verb, flags, precision }: Directive): string {
  const pairs = Array.from(bytesOf(text).subarray(0, precision), hexOfByte);
  if (pairs.length === 0) return "";
  const prefix = flags.includes("#") ? "0x" : "";
  const digits = prefix + pairs.join(flags.includes(" ") ? ` ${prefix}` : "");
  return verb === "X" ? digits.toUpperCase() : digits;
}

function printString(text: string, directive: Directive): string | undefined {
  const { verb, flags, precision, usesGoSyntax } = directive;
  if (verb === "x" || verb === "X") return pad(hexBytes(text, directive), directive);
  if (!"vsq".includes(verb)) return undefined;
  const cut = precision === undefined ? text : Array.from(text).slice(0, precision).join("");
  if (verb !== "q" && !usesGoSyntax) return pad(cut, directive);
  const isRaw = flags.includes("#") && isValidUtf8(cut) && fitsBackquotes(cut);
  return pad(isRaw ? `\`${cut}\`` : quoted(cut, '"', directive), directive);
}

export function printScalar(value: Scalar, directive: Directive): string | undefined {
  if (typeof value === "string") return printString(value, directive);
  if (typeof value === "number") return printFloat(value, directive);
  if (typeof value === "bigint") return printInteger(value, directive);
  return "tv".includes(directive.verb) ? pad(String(value), directive) : undefined;
}
