/** Splits a finite number into its sign, its shortest exact digits and its decimal exponent. */
function decompose(value: number): { sign: string; digits: string; exponent: number } {
  const [mantissa = "", exponent] = Math.abs(value).toExponential().split("e");
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return { sign, digits: mantissa.replace(".", ""), exponent: Number(exponent) };
}

/** Formats a number without an exponent, like Go's `strconv.FormatFloat(value, 'f', -1, 64)`. */
export function formatDecimal(value: number): string {
  if (Number.isNaN(value)) return "NaN";
  if (!Number.isFinite(value)) return value > 0 ? "+Inf" : "-Inf";
  const { sign, digits, exponent } = decompose(value);
  if (exponent < 0) return `${sign}0.${"0".repeat(-exponent - 1)}${digits}`;
  const fraction = digits.slice(exponent + 1);
  const whole = digits.slice(0, exponent + 1).padEnd(exponent + 1, "0");
  return sign + whole + (fraction && `.${fraction}`);
}

/** Formats a number like Go's `%g` and `%v`, with an exponent below 0.0001 and from 1e6 on. */
export function formatGeneral(value: number): string {
  if (!Number.isFinite(value)) return formatDecimal(value);
  const { sign, digits, exponent } = decompose(value);
  if (exponent >= -4 && exponent < 6) return formatDecimal(value);
  const mantissa = digits.charAt(0) + (digits.length > 1 ? `.${digits.slice(1)}` : "");
  return `${sign}${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}
