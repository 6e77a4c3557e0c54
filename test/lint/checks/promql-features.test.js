import { alertOn, testCheck } from "../../support/lint.js";

testCheck("promql/features", alertOn, [
  ["rate(a[step() * 2] @ start())"],
  ["mad_over_time(a[5m])", "info: mad_over_time", /=promql-experimental-functions$/],
  ["LIMITK(1, a)", "info: LIMITK"],
  ["rate(a[5m] smoothed)", "info: smoothed", /=promql-extended-range-selectors$/],
  ["a + fill (0) b", "info: fill", /=promql-binop-fill-modifiers$/],
]);
