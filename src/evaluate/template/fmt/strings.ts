import { isValidUtf8, quoteString } from "../../../languages/promql/literals.js";
import { bytesOf, hexOfByte } from "../bytes.js";
import { pad, type Directive } from "./directive.js";

function asciiEscape(char: string): string {
  const code = (char.codePointAt(0) ?? 0).toString(16);
  return code.length > 4 ? `\\U${code.padStart(8, "0")}` : `\\u${code.padStart(4, "0")}`;
}

export function quoted(text: string, mark: '"' | "'", { flags }: Directive): string {
  const token = quoteString(text, mark);
  return flags.includes("+") ? token.replace(/\P{ASCII}/gu, asciiEscape) : token;
}

// eslint-disable-next-line no-control-regex -- A raw string cannot show control characters.
const fitsBackquotes = (text: string): boolean => !/[`\0-\x08\n-\x1f\x7f\ufeff]/.test(text);

function hexadecimal(text: string, { verb, flags, precision }: Directive): string {
  const pairs = Array.from(bytesOf(text).subarray(0, precision), hexOfByte);
  if (pairs.length === 0) return "";
  const prefix = flags.includes("#") ? "0x" : "";
  const digits = prefix + pairs.join(flags.includes(" ") ? ` ${prefix}` : "");
  return verb === "X" ? digits.toUpperCase() : digits;
}

/** Formats a string for printf. Returns undefined if the verb, such as `%d`, is not for strings. */
export function printString(text: string, directive: Directive): string | undefined {
  const { verb, flags, precision, usesGoSyntax } = directive;
  if (verb === "x" || verb === "X") return pad(hexadecimal(text, directive), directive);
  if (!"vsq".includes(verb)) return undefined;
  const cut = precision === undefined ? text : Array.from(text).slice(0, precision).join("");
  if (verb !== "q" && !usesGoSyntax) return pad(cut, directive);
  const isRaw = flags.includes("#") && isValidUtf8(cut) && fitsBackquotes(cut);
  return pad(isRaw ? `\`${cut}\`` : quoted(cut, '"', directive), directive);
}
