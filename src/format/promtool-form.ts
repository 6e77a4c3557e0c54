import { numberValue } from "../languages/promql/literals.js";
import { parseAnySize } from "../languages/promql/parse.js";
import { printPromtool, isSafeInPromtoolStyle } from "../languages/promql/print/promtool.js";
import { nodesOfKind, type Query } from "../languages/promql/tree.js";
import { applyEdits } from "../text/edits.js";
import { printInStyle, type Printer } from "./query.js";

/**
 * Prints a query in the promtool style, but keeps the underscores in `1_000`. promruval's default
 * policy asks for both that style and such underscores, which no query could otherwise satisfy.
 */
export function promtoolForm({ expr }: Query): string {
  const text = printPromtool(expr);
  const written = nodesOfKind(expr, "number").map(({ token }) => token.text);
  if (!written.some((number) => number.includes("_"))) return text;
  const edits = nodesOfKind(parseAnySize(text).expr, "number").flatMap(({ token }, i) => {
    const original = written[i] ?? "";
    const isSame =
      /^[1-9][\d_]*_\d+$/.test(original) && numberValue(original) === numberValue(token.text);
    return isSame ? { ...token, text: original } : [];
  });
  return applyEdits(text, edits);
}

export const printPromtoolWithSeparators: Printer = (query, options) =>
  isSafeInPromtoolStyle(query)
    ? { text: promtoolForm(query), strictness: "value" }
    : printInStyle(query, options);
