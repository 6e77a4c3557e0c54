/** A directive is one placeholder of a printf format, such as `%-8.2f`, whose verb is `f`. */
export interface Directive {
  readonly verb: string;
  /** This string holds the flag characters, which are `#`, `0`, `+`, `-` and the space. */
  readonly flags: string;
  readonly width?: number | undefined;
  readonly precision?: number | undefined;
  /** This option is set by `%+v`, which prints the names of a struct's fields. */
  readonly namesFields?: boolean;
  /** This option is set by `%#v`, which prints a value as Go source code. */
  readonly usesGoSyntax?: boolean;
}

export const PLAIN: Directive = { verb: "v", flags: "" };

export const padsWithZeros = ({ flags }: Directive): boolean =>
  flags.includes("0") && !flags.includes("-");

/** Pads a text to the directive's width, which counts characters and not bytes. */
export function pad(
  text: string,
  directive: Directive,
  filler = padsWithZeros(directive) ? "0" : " ",
): string {
  if (!directive.width) return text;
  const padding = filler.repeat(Math.max(directive.width - Array.from(text).length, 0));
  return directive.flags.includes("-") ? text + padding : padding + text;
}

export function signOf(isNegative: boolean, { flags }: Directive): string {
  if (isNegative) return "-";
  if (flags.includes("+")) return "+";
  return flags.includes(" ") ? " " : "";
}
