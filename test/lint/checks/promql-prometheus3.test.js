import { alertOn, testCheck } from "../../support/lint.js";

testCheck("promql/prometheus3", alertOn, [
  ['a{le="0.5"} + a{le=~"1(\\\\.0)?"} + rate(a[5m:1m])'],
  ['a{le="1"}', 'warning: le="1"', /rulefmt migrate/],
  ['absent(a{quantile="1"})', 'warning: quantile="1"'],
  ['a{le=~"^5$|^10$"}', 'warning: le=~"^5$|^10$"'],
  ['a{le!~"^(?:0.5|(1|2))$"}', 'warning: le!~"^(?:0.5|(1|2))$"'],
  ['a{le=~"[15]0?"}', 'warning: le=~"[15]0?"'],
  ['a{le=~"^(5|5[.]0)$"} + a{le=~"^(5|10)(.0)?$"} + a{le=~"[0-9]+|[0-9]+[.].*"} + a{le=~"1.*"}'],
  ["rate(a[1m:1m])", "warning: [1m:1m]"],
]);

const afterRecord = (expr) =>
  `groups: [{name: g, rules: [{record: "a:b", expr: c, labels: {le: "5"}}]}, {name: h, rules: [{alert: A, expr: '${expr}'}]}]`;

testCheck("promql/prometheus3", afterRecord, [
  ['a:b{le="5"}'],
  ['a:b{le=~"^5$"}'],
  ['a:b{le="1"}', 'warning: le="1"'],
  ['a:c{le="5"}', 'warning: le="5"'],
]);
