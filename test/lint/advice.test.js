// Each test runs lint on a small rule file, and has promtool show that the finding or its absence is true.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { project, ROOT, rulefmt, run } from "../support/cli.js";
import { alertOn, problemsOf, recordOf } from "../support/lint.js";
import { peer, promtool3, testWith } from "../support/outside.js";

function caseText(name) {
  const folder = join(ROOT, "test/cases/faults", name);
  return readFileSync(join(folder, readdirSync(folder)[0]), "utf8");
}

/** Returns the command's findings as "line severity check: message". */
function lint(rules, ...flags) {
  const args = ["lint", "--edition", "2", "--reporter", "json", ...flags, "."];
  const { stdout } = rulefmt(args, { cwd: project({ "r.yml": rules }).root });
  return JSON.parse(stdout).diagnostics.map(
    ({ line, severity, code, message }) => `${line} ${severity} ${code}: ${message}`,
  );
}

/** Runs promtool's unit tests on the rules, and returns "" if they pass. `expected` is checked after 5 minutes. */
function promtoolSays(rules, series, expected) {
  const input_series = Object.entries(series).map(([name, values]) => ({ series: name, values }));
  const kind = expected.alertname ? "alert_rule_test" : "promql_expr_test";
  const suite = {
    rule_files: ["r.yml"],
    tests: [{ input_series, [kind]: [{ eval_time: "5m", ...expected }] }],
  };
  const { root } = project({ "r.yml": rules, "t.yml": JSON.stringify(suite) });
  const { status, stdout, stderr } = promtool3(["test", "rules", "t.yml"], { cwd: root });
  return status === 0 ? "" : stdout + stderr;
}

const countOf = (metric, value) => ({
  expr: `count(${metric})`,
  exp_samples: value ? [{ labels: "{}", value }] : [],
});

test("whole numbers between anchors get the warning for Prometheus 3", (t) => {
  t.regex(lint(caseText("anchored-le")).join("\n"), /^5 warning promql\/prometheus3: [^\n]*$/);
});

testWith("peers")(
  "an anchored pattern finds Prometheus 3's buckets only once it is migrated",
  (t) => {
    const series = {
      'pump_wait_seconds_bucket{le="5.0"}': "0+1x9",
      'pump_wait_seconds_bucket{le="10.0"}': "0+1x9",
      'pump_wait_seconds_bucket{le="50.0"}': "0+1x9",
    };
    for (const pattern of ["^(5|10)$", "^5$|^10$", "(?:(5)|(10))", "5|1[0]"]) {
      const folder = project({
        "r.yml": caseText("anchored-le").replace("^(5|10)$", () => pattern),
      });
      t.is(promtoolSays(folder.read("r.yml"), series, countOf("pond:quick:rate5m", 0)), "");
      rulefmt(["migrate", "--write", "r.yml"], { cwd: folder.root });
      t.is(promtoolSays(folder.read("r.yml"), series, countOf("pond:quick:rate5m", 2)), "");
    }
  },
);

test("bool after a filter gets the warning for a last comparison", (t) => {
  t.regex(
    lint(caseText("bool-after-filter")).join("\n"),
    /^5 warning alerts\/comparison: with bool[^\n]*$/,
  );
});

testWith("peers")("bool after a filter fires although the comparison is false", (t) => {
  const expected = { alertname: "TwoLeaders", exp_alerts: [{ exp_labels: { pond: "a" } }] };
  t.is(
    promtoolSays(caseText("bool-after-filter"), { 'pump_leader{pond="a"}': "1x9" }, expected),
    "",
  );
});

test("a rule may overwrite a label that has one value", (t) => {
  t.deepEqual(lint(caseText("constant-label")), []);
});

testWith("peers")("overwriting a label fails in Prometheus just where lint warns", (t) => {
  const series = {
    'a{k="1",l="x"}': "1x9",
    'a{k="2",l="x"}': "2x9",
    'a{k="1",l="y"}': "3x9",
    'b{k="1",l="x"}': "1x9",
    'b{k="2",l="y"}': "1x9",
  };
  for (const query of [
    'label_replace(sum by (l) (a), "k", "c", "", "")',
    'label_replace(sum by (l) (a), "k", "$1", "l", "(.+)")',
    'sum by (k) (label_replace(sum by (l) (a), "k", "$1", "l", "(.+)"))',
    'sum by (k, l) (label_replace(b, "k", "c", "l", ".*"))',
    'label_replace(sum(a), "k", "c", "", "") or label_replace(sum(b), "k", "d", "", "")',
    "sum by (l) (a) * on (l) group_left (k) b",
    "sum by (k) (sum by (l) (a) * on (l) group_left (k) b)",
  ]) {
    const rules = recordOf(query, "labels: {k: z}");
    const fails = /same labelset/.test(promtoolSays(rules, series, countOf("none", 0)));
    t.is(problemsOf("rule/labelset", rules, { edition: 2 }).length > 0, fails, query);
  }
});

test("a rule in MetricsQL gets one fatal, which says so", (t) => {
  t.regex(
    lint(caseText("one-cause-three-fatals")).join("\n"),
    /^5 fatal promql\/syntax: unknown function "histogram_share"; it is valid MetricsQL[^\n]*$/,
  );
});

test("a clock on the left of and gets the advice to swap the sides", (t) => {
  const found = lint(caseText("wrong-advice"), "--min-severity", "info");
  t.deepEqual(
    found.map((each) => each.split(":")[0]),
    ["7 warning alerts/template", "7 info alerts/template", "11 info alerts/template"],
  );
  for (const each of found) t.regex(each, /swap the sides of "and"/);
});

for (const [query, advice] of Object.entries({
  "day_of_week() < 6 and on () hour() > 7 and on () a > 0": /swap the sides/,
  "hour(vector(time() + 3600)) > 7 and on () a > 0": /swap the sides/,
  "hour() > 7 and on () sum(a) > 0": /after hour\(\); remove it here$/,
  "hour() > 7 unless on () a > 0": /after hour\(\); remove it here$/,
  "sum(a) > 0 and on () hour() > 7": /after sum\(\); keep it there/,
}))
  for (const edition of [1, 2])
    test(`edition ${edition} gives fitting advice for a label of ${query}`, (t) => {
      const file = alertOn(query, "annotations: {summary: '{{ $labels.mill }} jams'}");
      t.regex(problemsOf("alerts/template", file, { edition })[0].message, advice);
    });

testWith("peers")("swapping the sides of and gives an annotation its label and its value", (t) => {
  const summaries = {
    "hour() < 19 and on () jams > 0": " jams 0",
    "jams > 0 and on () hour() < 19": "north jams 3",
  };
  for (const [query, summary] of Object.entries(summaries)) {
    const rules = alertOn(query, "annotations: {summary: '{{ $labels.mill }} jams {{ $value }}'}");
    const exp_labels = query.startsWith("jams") ? { mill: "north" } : {};
    const expected = {
      alertname: "OvenOff",
      exp_alerts: [{ exp_labels, exp_annotations: { summary } }],
    };
    t.is(promtoolSays(rules, { 'jams{mill="north"}': "3x9" }, expected), "");
  }
});

testWith("peers")("a rule with info(a, {}) fails in Prometheus 3.16", (t) => {
  const rules = recordOf("info(a, {})");
  t.regex(promtoolSays(rules, { a: "1x9" }, countOf("a", 1)), /parse error/);
  t.regex(lint(rules)[0], /bug promql\/syntax/);
});

testWith("peers")("a colon in a label is accepted where promtool accepts it by default", (t) => {
  for (const query of [
    "sum by (a:b) (x)",
    "sum(x) without (:a, b:, without:c)",
    "x * on (a:b) group_left (c:d) y",
    "x / ignoring (:) group_right (inf:a) y",
    'x{a:b="c"}',
    "sum by (1:a) (x)",
  ]) {
    const theirs = run(peer("promtool"), ["--experimental", "promql", "format", query]);
    const ours = rulefmt(["expr", "--style", "promtool", query]);
    t.is(ours.status === 0, theirs.status === 0, query);
    t.is(ours.stdout, theirs.stdout, query);
  }
});

test("test-rules refuses what promtool 3.16 cannot run under the same flags", (t) => {
  const suite = "rule_files: [r.yml]\ntests: [{promql_expr_test: [{expr: a, eval_time: 1m}]}]\n";
  const testRules = (query, ...flags) =>
    rulefmt(["test-rules", ...flags, "t.yml"], {
      cwd: project({ "r.yml": recordOf(query), "t.yml": suite }).root,
    });
  t.is(testRules("sum by (a:b) (c)").status, 0);
  const refusals = [
    [
      testRules("sum by (a:b) (c)", "--enable-feature=promql-unquoted-utf8-names"),
      /colon needs quotes/,
    ],
    [testRules("info(a, {})", "--enable-feature=promql-experimental-functions"), /empty selector/],
  ];
  for (const [{ status, stdout, stderr }, message] of refusals) {
    t.not(status, 0);
    t.regex(stdout + stderr, message);
  }
});
