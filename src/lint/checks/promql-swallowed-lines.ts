import { inside, problem, type Check } from "../check.js";

export const promqlSwallowedLines = {
  name: "promql/swallowed-lines",
  rule: ({ reading, expr }) =>
    reading?.problem?.code === "swallowed-lines"
      ? [problem("bug", inside(expr, reading.problem), reading.problem.message)]
      : [],
} satisfies Check;
