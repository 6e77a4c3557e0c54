import { alertOn, recordOf, testInEdition2 } from "../../support/lint.js";

testInEdition2("rule/labelset", alertOn, [
  ['{job="a"} > 0', 'warning: {job="a"}', /the rule drops their names/],
  ['sum(abs({__name__=~"a|b"})) > 0', 'warning: {__name__=~"a|b"}', /"abs" drops/],
  ['label_replace(sum by (a) (b), "a", "c", "", "") > 1', 'warning: "a"'],
  ['label_replace(sum by (a) (b), "a", "c$1", "a", "(.*)") > 1'],
  ['label_replace({__name__=~"a|b"}, "c", "$1", "__name__", "(.*)") > 0'],
  ['label_replace(sum by (a) (b), "a", "", "a", ".+") > 1', 'warning: "a"'],
  ['sum({__name__=~"a|b"}) > 0'],
  ['{__name__="a"} > 0 or b > 0'],
  ['{__name__=~"{{ .Values.metric }}"} > 0'],
]);

testInEdition2("rule/labelset", (expr) => recordOf(expr, "labels: {k: z}"), [
  ["sum by (k, l) (a)", "warning: k"],
  ['a{k=~"x|y"}', "warning: k"],
  ['a{k="x"} or a{k="y"}', "warning: k"],
  ['a{k="x", l="x"} or a{k="y", l="y"}'],
  ['sum by (k) (a{k="x"})'],
  ['sum by (k) (a) / sum by (k) (b{k="x"})'],
  ['a{k!~"x|y"}'],
  ['sum by (k) (a{k=~"^x$"})'],
  ['label_replace(sum by (l) (a), "k", "x", "", "")'],
  ['sum by (k, l) (label_replace(a, "k", "x", "l", "(.*)")) * 2'],
  ['label_replace(sum by (l) (a), "k", "$1", "l", "(.+)")'],
  ['label_join(sum by (l, m) (a), "k", "-", "l", "m")'],
  ["sum by (l) (a) * on (l) group_left (k) b"],
  ['label_replace(sum(a), "k", "x", "", "") or label_replace(sum by (l) (b), "k", "x", "", "")'],
  [
    'label_replace(sum(a), "k", "x", "", "") or label_replace(sum(b), "k", "y", "", "")',
    "warning: k",
  ],
  ['sum by (k) (label_replace(sum by (l) (a), "k", "$1", "l", "(.+)"))', "warning: k"],
  ['label_replace(sum by (k, l) (a), "k", "x", "l", "y.*")', "warning: k"],
  ["sum by (k) (sum by (l) (a) * on (l) group_left (k) b)", "warning: k"],
  ['count_values("k", a)', "warning: k"],
  ["a"],
]);

testInEdition2("rule/labelset", recordOf, [
  ['{__name__=~"a:x|a:y"}', 'info: {__name__=~"a:x|a:y"}'],
  ['{__name__=~"a:.*"}', 'warning: {__name__=~"a:.*"}'],
  ['{job="a"} != on (__name__) {job="b"}', 'warning: {job="a"}'],
]);

testInEdition2("rule/labelset", (labels) => alertOn("sum by (k, l) (a) > 1", `labels: ${labels}`), [
  ["{k: z}", "warning: k"],
  ["{k: '{{ $labels.l }}'}"],
  ["{k: z, was: '{{ $labels.k }}'}"],
]);

const inChart = (value) =>
  `{{- if .Values.on }}\n${alertOn("sum by (k) (a) > 1", "labels:", `  k: ${value}`)}{{- end }}\n`;

testInEdition2("rule/labelset", inChart, [["z", "warning: k"], ['"{{`{{ $labels.k }}`}}"']]);
