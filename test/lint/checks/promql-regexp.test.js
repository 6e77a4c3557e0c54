import { alertOn, testCheck } from "../../support/lint.js";

testCheck("promql/regexp", alertOn, [
  ['a{b=~"c|d", e=~"5..", f=~".+", g=~"(?i)h", i=~"j.*", k=~"1.*2"}'],
  ['a{b=~"c"}', 'warning: b=~"c"', /write b="c"$/],
  ["a{b!~`c\\.d`}", "warning: b!~`c\\.d`", /write b!=`c.d`$/],
  ['a{b=~"^c.*$"}', 'warning: b=~"^c.*$"', /write b=~"c.\*"$/],
  ['a{b=~"c\\\\$|[$]"}'],
  ["a{b=~`\\$\\{c\\}`, d=~`\\{\\{e\\}\\}`}"],
  ['absent(a{b=~"c"})'],
  ['a{b=~".*"}', 'warning: b=~".*"', /every series/],
  ['a{b!~".*"}', 'warning: b!~".*"', /no series/],
  ['a{b!~".+"}', 'warning: b!~".+"', /write b=""/],
  ['a{b=~"c_.+_d"}', 'warning: b=~"c_.+_d"', /label of its own/],
  ['a{b=~".*c.*"}', 'warning: b=~".*c.*"'],
]);
