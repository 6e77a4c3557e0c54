/** A rule file with one alert. `more` are further lines of that alert. */
export const ruleFile = (expr, ...more) =>
  ["groups:", "  - name: ovens", "    rules:", "      - alert: OvenOff", `        expr: ${expr}`]
    .concat(more.map((line) => `        ${line}`))
    .join("\n") + "\n";

/** The same with the expression in a block, as rulefmt writes it. */
export const formattedFile = (expr, ...more) =>
  ruleFile("|", ...expr.split("\n").map((line) => `  ${line}`), ...more);

export const UNTIDY = ruleFile("oven_on==0");
export const TIDY = formattedFile("oven_on == 0");

export const lines = (...items) => `${items.join("\n")}\n`;

export const brief = (diagnostics) =>
  diagnostics.map(({ line, column, severity, code }) => `${line}:${column} ${severity} ${code}`);
