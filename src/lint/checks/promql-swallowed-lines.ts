import { inSource } from "../../text/located-text.js";
import type { BuiltInCheck } from "../check.js";

export const promqlSwallowedLines = {
  name: "promql/swallowed-lines",
  description: "Finds a `#` comment that swallows the rest of a query.",
  reason:
    "YAML joins the lines of a `>` or quoted scalar, so all below the comment become part of it.",
  reports: {
    bug: ["A comment in a folded or quoted expression, with more of the query below it."],
  },
  example: {
    wrong: `
      - alert: KilnCold
        expr: >
          kiln_celsius # by the door
          < 200`,
    right: `
      - alert: KilnCold
        expr: |
          kiln_celsius # by the door
          < 200`,
  },
  rule: ({ reading, expr }) =>
    reading?.problem?.code === "swallowed-lines"
      ? [{ ...inSource(expr, reading.problem), severity: "bug" }]
      : [],
} satisfies BuiltInCheck;
