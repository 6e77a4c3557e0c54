import { alertOn, recordOf, testCheck } from "../../support/lint.js";

testCheck("alerts/comparison", alertOn, [
  ["errors", "warning: errors", /no condition/],
  ["errors > 10"],
  ["count(up == 0)"],
  ["absent(up)"],
  ["a unless b"],
  ["a * on (b) (c > 1)"],
  ["a > bool 1", "warning: bool"],
  ["sum(a > bool 1) > 2"],
  ["a > 1 or vector(0)", "warning: vector(0)", /always/],
  ["(a or vector(0)) < 1"],
  ["1", "warning: 1"],
]);
testCheck("alerts/comparison", String, [[recordOf("errors")]]);
