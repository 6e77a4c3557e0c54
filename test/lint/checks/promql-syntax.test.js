import test from "ava";
import { alertOn, pointAt, problemsOf, testCheck } from "../../support/lint.js";
import { brief } from "../../support/rules.js";

testCheck("promql/syntax", alertOn, [
  ["sum(a))", "fatal: )"],
  ['a{{b="c"}}', "fatal: {"],
  ['rat(a{b="${c}"})', "fatal: rat"],
  ['a{b="{{ c | join("|") }}"}'],
  ['rate({a="b"})', 'fatal: {a="b"}'],
  ['a{b="\uFFFD"}', 'fatal: "\uFFFD"'],
  ['a{b=~"(?P<c>d)(?P<c>e)"}'],
  ['label_replace(a, "b", "", "c", "(")', 'bug: "("', /every evaluation fails/],
  ["rat(a[5m])", "fatal: rat", /did you mean "rate"/],
  ["holt_winters(a[5m], 1, 1)", "fatal: holt_winters", /rulefmt migrate/],
  ["rate(a)", "fatal: a", /needs a range vector here, not an instant vector; add a range/],
  ["abs(a[5m])", "fatal: a[5m]"],
  ["abs(a, b)", "fatal: b", /takes 1 argument/],
  ["round()", "fatal: round", /1 to 2 arguments/],
  ['label_join(a, "b", "c") + hour() + round(a, 2)'],
  ['label_join(a, "b", "c", "d", 1)', "fatal: 1"],
  ["topk(a)", "fatal: topk"],
  ["count_values(1, a)", "fatal: 1"],
  ['sum by ("") (a)', 'fatal: ""'],
  ["1 > 2", "fatal: >"],
  ["1 > bool 2"],
  ["a + bool b", "fatal: bool"],
  ["a and 1", "fatal: 1"],
  ["a or on (b) group_left c", "fatal: group_left"],
  ["a * on (b) 2", "fatal: on"],
  ["a * on (b) group_left (b) c", "fatal: b"],
  ["a + fill (0) 1", "fatal: fill"],
  ['-"a"', 'fatal: "a"'],
  ['a{b=~"(?=c)"}', 'fatal: "(?=c)"', /RE2/],
  ['a{b=~"(?P<c>\\\\pL+)\\\\z"}'],
  ['{a=~".*", b!="c"}', 'fatal: {a=~".*", b!="c"}'],
  ['a{"b"}', 'fatal: "b"'],
  ['info(a, {b=~".*"})'],
  ["info(a, b)", "fatal: b"],
  ["rate(sum(a)[5m])", "fatal: [5m]"],
  ["rate(a offset 1h [5m])", "fatal: offset"],
  ["rate(a[5m]) offset 1h", "fatal: offset"],
  ["a offset 1h offset 2h", "fatal: offset"],
  ["a offset 0 offset 2h @ 3"],
  ["a @ 1 @ start()", "fatal: @"],
  ["a @ Inf", "fatal: Inf"],
  ["rate(a[5m] anchored smoothed)", "fatal: smoothed"],
  ["sum by (a:b) (up)"],
  ['a * on ("a:b") group_left (c:d) b'],
  ["rate(a @ start()[5m])", "fatal: @"],
  ["integral(a[5m]) + integral(a[5m], 1)"],
  ["a bitand 2 + on (x) b"],
  // The bitwise operators bind like `*`, which decides whether an operand of `+` is a scalar.
  ["a + on (x) 2 bitand b"],
  ["a bitor b + on (x) 2 bitxor 4", "fatal: on"],
  ["a * on (x) 2 bitand b", "fatal: on"],
  ["a bitand on (x) 2 * b", "fatal: on"],
  ["1 bitand 3 > 0", "fatal: >"],
  ["info(a, {})", "bug: {}", /3\.17 refuses/],
  ["a bitand 4 == 4"],
  ["a[5m] bitor 1", "fatal: a[5m]"],
  ["rate(a[5m:] anchored)", "fatal: anchored"],
  ["rate(a[5m][5m:])", "fatal: a[5m]"],
  ["rate(a[0s])", "fatal: 0s"],
  ["rate(a[1m1h])", "fatal: 1m1h"],
  ["rate(a[1e30])", "fatal: 1e30"],
  ["rate(a[5m / 0])", "fatal: 0"],
  ["rate(a[ # b\n5m])", "fatal: # b"],
  ["a > 1e999", "fatal: 1e999"],
  ["a[5m]", "bug: a[5m]"],
  ["rate(a[$__rate_interval])", "fatal: $"],
  ["a > ${LIMIT}"],
]);

testCheck("promql/syntax", String, [
  ["groups: [{name: g, type: prometheus, rules: [{alert: A, expr: rate(a)}]}]", "warning: a"],
  ["tests: [{promql_expr_test: [{expr: rate(a)}, {expr: 'a[5m]'}]}]", "fatal: a"],
]);

test("a query file is checked too", (t) => {
  const check = (source) => brief(problemsOf("promql/syntax", source, { filepath: "a.promql" }));
  t.deepEqual(["# a\n", "\nrate(a)", "a +"].map(check), [
    [],
    ["2:6 fatal promql/syntax"],
    ["1:4 fatal promql/syntax"],
  ]);
});

for (const edition of [1, 2])
  test(`edition ${edition} reports the PromQL errors of a MetricsQL query as one`, (t) => {
    const file = alertOn("rate(a) / histogram_share(0.5, b) / vector(1)[5m]");
    const found = problemsOf("promql/syntax", file, { edition });
    t.deepEqual(
      found.map((each) => pointAt(file, each)),
      ["fatal: histogram_share"],
    );
    t.regex(found[0].message, /^unknown function "histogram_share"; it is valid MetricsQL/);
  });

const advisesMetricsQL = (query) =>
  problemsOf("promql/syntax", alertOn(query), { edition: 2 }).map(({ message }) =>
    message.includes("MetricsQL"),
  );

for (const query of [
  "rate(a) > 0",
  "rate(sum(a)[5m])",
  "RATE(a[5m])",
  "rate(a[1.5h])",
  "rate(a[5m],)",
  "max_over_time(a[:5m])",
  "(a, b)",
  "sum(a) offset 5m",
  "a[5m] > 1",
  "histogram_quantile(a)",
  "holt_winters(a[5m], 0.5, 0.5)",
  "a > 1.5m",
  "1 > 2",
])
  test(`the mistake in ${query} gets no advice to use MetricsQL`, (t) => {
    t.deepEqual(advisesMetricsQL(query), [false]);
  });

for (const query of [
  "rate(a) default 0",
  "a if b",
  "WITH (b = a) b",
  "median(a)",
  "range_median(a)",
  "a > 5Gi",
  "a > 2K",
  "rate(a[3i])",
  "rate(a[5m]) keep_metric_names",
  "sum(a) by (b) limit 3",
  'a{b="c" or d="e"}',
  "a * on (b) group_left (*) c",
  'label_set(rate(a), "b", "c") + lag(d)',
])
  test(`${query} gets one error, which advises MetricsQL`, (t) => {
    t.deepEqual(advisesMetricsQL(query), [true]);
  });
