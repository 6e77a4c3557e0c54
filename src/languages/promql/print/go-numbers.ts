/** Formats a number without an exponent, like Go's `strconv.FormatFloat(value, 'f', -1, 64)`. */
export function formatDecimal(value: number): string {
  if (Number.isNaN(value)) return "NaN";
  if (!Number.isFinite(value)) return value > 0 ? "+Inf" : "-Inf";
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  const [mantissa = "", power] = Math.abs(value).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const exponent = Number(power);
  if (exponent < 0) return `${sign}0.${"0".repeat(-exponent - 1)}${digits}`;
  const fraction = digits.slice(exponent + 1);
  const whole = digits.slice(0, exponent + 1).padEnd(exponent + 1, "0");
  return sign + whole + (fraction && `.${fraction}`);
}

/** Formats a number like Go's `%g` and `%v`, with an exponent below 0.0001 and from 1e6 on. */
export function formatGeneral(value: number): string {
  const size = Math.abs(value);
  const hasExponent = Number.isFinite(size) && size > 0 && (size < 1e-4 || size >= 1e6);
  // Go pads an exponent to two digits, so JavaScript's `1e+6` becomes `1e+06`.
  return hasExponent ? value.toExponential().replace(/(?<=e[+-])\d$/, "0$&") : formatDecimal(value);
}
