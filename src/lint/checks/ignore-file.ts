import { problem, type BuiltInCheck } from "../check.js";

const MESSAGE = "nothing from here on is checked; turn off single checks with file/disable instead";

export const ignoreFile = {
  name: "ignore/file",
  description: "Names a file that a comment takes out of lint.",
  reason: "A fault below the comment passes unseen.",
  reports: {
    info: ["`# pint ignore/file`."],
  },
  example: {
    wrong: `
      # pint ignore/file
      - alert: KilnCold
        expr: kiln_celsius < 200`,
    right: `
      # pint file/disable promql/fragile
      - alert: KilnCold
        expr: kiln_celsius < 200`,
  },
  directives(directives) {
    const first = directives.find(({ kind }) => kind === "ignore/file");
    return first ? [problem("info", first, MESSAGE)] : [];
  },
} satisfies BuiltInCheck;
