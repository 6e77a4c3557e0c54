import { alertOn, recordOf, testCheck, testInEdition2 } from "../../support/lint.js";

testCheck("alerts/comparison", alertOn, [
  ["errors", "warning: errors", /no condition/],
  ["errors > 10"],
  ["count(up == 0)"],
  ["absent(up)"],
  ["a unless b"],
  ["a * on (b) (c > 1)"],
  ["a > bool 1", "warning: bool"],
  ["sum(a > bool 1) > 2"],
  ["count(a == 1) > bool 1", "warning: bool"],
  ["1 < bool count(a == 1)", "warning: bool"],
  ["a > 0 < bool 5", "warning: bool"],
  ["(a unless b) == bool 1", "warning: bool"],
  ["(a or b > 1) == bool 1", "warning: bool"],
  ["a > bool (b > 0)", "warning: bool"],
  ["absent(a) == bool 1", "warning: bool"],
  ["b > 1 or count(a == 1) > bool 1", "warning: bool"],
  ['label_replace(count(a == 1) > bool 1, "b", "c", "", "")', "warning: bool"],
  ["(count(a == 1) > bool 1) == 1"],
  ["(count(a == 1) > bool 1) * on () (b > 1)"],
  ["a > (b > bool 1)"],
  ["a > 1 and b > bool 1"],
  ["a > 1 or vector(0)", "warning: vector(0)", /always/],
  ["(a or vector(0)) < 1"],
  ["1", "warning: 1"],
]);
testCheck("alerts/comparison", String, [[recordOf("errors")]]);

testInEdition2("alerts/comparison", alertOn, [
  ["rate(errors_total[5m])", "warning: rate(errors_total[5m])"],
  ["vector(1)", "info: vector(1)"],
  ["kiln_door_info", "info: kiln_door_info"],
  ["sum(rate(a[5m])) * 100 {{ .Values.operator }} 5"],
  ["rate(a[5m]) * 100 {{ .Values.condition }}"],
]);
