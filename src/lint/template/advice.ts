import type { Fault, FaultKind } from "../../evaluate/template/errors.js";
import type { Complaint } from "../../evaluate/template/fmt/complaints.js";
import { QUERY_RESULT } from "../../evaluate/template/functions/samples.js";

const ADVICE: Partial<Record<FaultKind, string>> = {
  incompatibleTypes: "write the number with a point, such as 21.0, since a value is a float",
  notAFunction: 'put the function first, as in "lt $value 1.0", or after a "|"',
  unknownTemplate: 'each text stands alone, so "define" it here or write it out',
  unknownField: 'remove the field, or reach the alert by "$labels" and "$value"',
  invalidNumber: "give it the number before that is turned into text",
  argumentCount: "add or remove arguments, and put a nested call in parentheses",
};

/** Tells the user how to mend a template that fails with this fault. */
export function adviceOnFault({ kind, types = [] }: Fault): string {
  if (kind === "incompatibleTypes" && types.some((type) => type.includes("string")))
    return 'a label is text, so compare it with text in quotes, such as "1"';
  if (kind === "argumentType" && types[0] === "string" && types[1] === "float64")
    return 'turn the number into text first, as in `printf "%.2f" $value`';
  const otherwise = types.includes(QUERY_RESULT)
    ? 'take one sample with "| first", or all with "range"'
    : "correct the arguments";
  return (kind && ADVICE[kind]) ?? otherwise;
}

/** Tells the user how to mend a call of `printf` that writes this complaint. */
export function adviceOnComplaint({ verb, type }: Complaint): string {
  if (!/\w/.test(verb)) return 'write "%%" for a percent sign';
  if (type === "float64")
    return 'a value is a float, so write "%.0f" for a whole number or "%v" for any';
  if (type === "string") return 'this is text already, so write "%s"';
  return 'give printf one argument for each verb, and write "%%" for a percent sign';
}
