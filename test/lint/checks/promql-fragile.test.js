import { alertOn, recordOf, testCheck } from "../../support/lint.js";

testCheck("promql/fragile", alertOn, [
  ["topk(3, a) > 1", "warning: topk"],
  ["b > 1 or bottomk by (c) (1, a)", "warning: bottomk"],
  ["sum(topk(3, a)) > 1"],
  ["topk(1, sum(a)) > 1"],
  ["topk by (b) (1, max without (instance) (a)) > 1"],
  ["sum(a) / sum(b) > 0.1", "warning: /"],
  ['sum(a{job="b"}) / sum(a{job="c"}) > 0.1', "warning: /"],
  ['sum(a{code="500"}) / sum(a) > 0.1'],
  ["sum(a) / sum(a offset 1h) > 5", "warning: /"],
  ["a / b > 0.1"],
]);
testCheck("promql/fragile", String, [
  [alertOn("sum(a) / sum(b) > 0.1", "for: 2m")],
  [recordOf("topk(3, a)")],
]);
