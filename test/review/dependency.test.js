import { rmSync } from "node:fs";
import test from "ava";
import {
  AGAINST_MAIN,
  gitFolder,
  lintChanged,
  repository,
  ruleFile,
} from "../support/repository.js";

const RECORD = ruleFile({ "job:up:sum": "sum by (job) (up)" }, "records");
const READER = ruleFile({ Down: "job:up:sum == 0" });
const AT_READER = ["rule/dependency alerts.yml:5"];

const found = async (cwd) => (await lintChanged(cwd, AGAINST_MAIN)).found;
const withReader = (more = {}) =>
  repository({ "records.yml": RECORD, "alerts.yml": READER, ...more });

test("a removed rule that is still read is a warning in both editions", async (t) => {
  const repo = withReader();
  rmSync(repo.path("records.yml"));
  const { diagnostics, status } = await lintChanged(repo.root, AGAINST_MAIN);
  t.like(diagnostics, [
    { code: "rule/dependency", severity: "warning", path: "alerts.yml", line: 5, column: 15 },
  ]);
  t.regex(diagnostics[0].message, /"job:up:sum", which was removed.* in records\.yml/);
  t.is(status, 0);
  const first = await repo.rulefmt(["lint", "--changed", ...AGAINST_MAIN, "--fail-on=warning"]);
  t.is(first.status, 1);
  t.regex(first.stderr, /\[rule\/dependency\]/);
});

test("a renamed rule is reported until its readers follow", async (t) => {
  const repo = withReader();
  repo.commit({ "records.yml": RECORD.replace("up:sum", "up:total") });
  t.deepEqual(await found(repo.root), AT_READER);
  repo.write("alerts.yml", READER.replace("up:sum", "up:total"));
  t.deepEqual(await found(repo.root), []);
});

test("a rule that is edited, moved or in a broken file is not gone", async (t) => {
  const repo = withReader();
  repo.write("records.yml", RECORD.replace("(up)", "(up > 0)"));
  t.deepEqual(await found(repo.root), []);
  repo.git("mv", "records.yml", "moved.yml");
  t.deepEqual(await found(repo.root), []);
  repo.write("moved.yml", `${RECORD}  - [\n`);
  t.regex((await found(repo.root)).join(), /^yaml\/parse moved\.yml:\d+$/);
});

test("alerts, quoted names and patterns are read too", async (t) => {
  const readers = ruleFile({
    A: 'count(ALERTS{alertname="Down"}) > 1',
    B: 'sum({__name__="job:up:sum"}) > 1',
    C: 'sum({__name__=~"job:up:.+"}) > 1',
    AnyAlert: 'count(ALERTS{alertname!="A"}) > 1',
    OneIsLeft: 'count(ALERTS{alertname=~"Down|B"}) > 1',
  });
  const repo = withReader({ "z.yml": readers });
  repo.git("rm", "--quiet", "records.yml", "alerts.yml");
  t.deepEqual(
    await found(repo.root),
    [5, 7, 9].map((line) => `rule/dependency z.yml:${line}`),
  );
});

test("of several rules with one name, the labels tell which is read", async (t) => {
  const record = (verb) => `      - { record: a:b, expr: ${verb}s, labels: { verb: ${verb} } }\n`;
  const readers = ruleFile({
    R: 'a:b{verb="read"} > 1',
    W: 'a:b{verb="write"} > 1',
    Any: "a:b > 1",
  });
  const repo = repository({ "a.yml": readers + record("read") + record("write") });
  repo.write("a.yml", readers + record("read"));
  t.deepEqual(await found(repo.root), ["rule/dependency a.yml:7"]);
});

test("a run in a subfolder sees readers and replacements in the whole repository", async (t) => {
  const repo = repository({
    "a/records.yml": RECORD,
    "b/alerts.yml": READER,
    "c/keep": "",
    "a/keep": "",
  });
  rmSync(repo.path("a/records.yml"));
  t.deepEqual(await found(repo.path("a")), ["rule/dependency ../b/alerts.yml:5"]);
  t.deepEqual(await found(repo.path("b")), ["rule/dependency alerts.yml:5"]);
  t.deepEqual(await found(repo.path("c")), []);
  repo.write("c/untracked.yml", RECORD);
  t.deepEqual(await found(repo.path("a")), []);
});

test("a comment on either rule, or the policy, turns it off", async (t) => {
  const disabled = (text) => `# pint file/disable rule/dependency\n${text}`;
  const variants = [
    { "records.yml": disabled(RECORD) },
    { "alerts.yml": disabled(READER) },
    { ".pint.hcl": 'checks {\n  disabled = ["rule/dependency"]\n}\n' },
    {
      ".pint.hcl": 'rule {\n  match { state = ["removed"] }\n  disable = ["rule/dependency"]\n}\n',
    },
  ];
  for (const files of variants) {
    const repo = withReader(files);
    rmSync(repo.path("records.yml"));
    t.deepEqual(await found(repo.root), []);
  }
});

const ACROSS = ruleFile({ "all:up:sum": "sum(job:up:sum) / count(job:up:sum)" });

test("with --changed, a changed recording rule is told that it reads another group", async (t) => {
  const repo = withReader({ "old.yml": ruleFile({ "old:up:max": "max(job:up:sum)" }) });
  repo.write("new.yml", ACROSS);
  t.deepEqual(await found(repo.root), ["rule/dependency new.yml:5"]);
  repo.write(".pint.hcl", 'check "rule/dependency" {\n  ignoreGroupMismatch = ["job:.*"]\n}\n');
  t.deepEqual(await found(repo.root), []);
});

test("other groups need no git, and are a warning only for those who ask", async (t) => {
  const folder = gitFolder({
    "a.yml": ACROSS,
    "alerts.yml": READER,
    "constant.yml": ruleFile({ "a:limit": "vector(5)" }),
    "records.yml": `${RECORD}      - { record: job:up:share, expr: job:up:sum / scalar(a:limit) }\n`,
  });
  const severities = async (...args) => {
    const { stdout } = await folder.rulefmt([
      "lint",
      "--reporter=json",
      "--min-severity=info",
      ...args,
      ".",
    ]);
    return JSON.parse(stdout).diagnostics.map(({ path, severity }) => `${path} ${severity}`);
  };
  t.deepEqual(await severities(), []);
  t.deepEqual(await severities("--enable=rule/dependency"), ["a.yml warning"]);
  t.deepEqual(await severities("--edition=2"), ["a.yml info"]);
  folder.write(".pint.hcl", "");
  t.deepEqual(await severities("--edition=2"), ["a.yml warning"]);
});

test("a label's or an annotation's query reads a removed rule, however it is built", async (t) => {
  const reading = [
    '{{ query "job:up:sum" | first | value }}',
    "{{ with `sum(job:up:sum)` | query }}x{{ end }}",
    "{{ with printf \"job:up:sum{job='%s'}\" $labels.job | query }}x{{ end }}",
    '{{ query (printf "job:up:sum{job=%q} > %.2f" $labels.job $value) }}',
    '{{ query (printf "sum by (%s) (rate(job:up:sum{%s}[%s] offset %dm)) %% 2" .A .B .C .D) }}',
    '{{ query (printf "%s{job=\\"%s\\"}" "job:up:sum" $labels.job) }}',
    '{{ query (printf "%[2]s > %[1]v" $value "job:up:sum") }}',
    "{{ $labels.job | printf \"job:up:sum{job=~'%s.*'}\" | query }}",
    '{{ $q := print "job:up:sum{job=\'" $labels.job "\'}" }}{{ range query $q }}x{{ end }}',
    '{{ $q := "up" }}{{ if $value }}{{ $q = "job:up:sum" }}{{ end }}{{ query $q }}',
    '{{ with "job:up:sum" }}{{ query . }}{{ end }}',
    '{{ define "t" }}{{ query "job:up:sum" }}{{ end }}{{ template "t" }}',
  ];
  const notReading = [
    'See the query job:up:sum {{ printf "job:up:sum" }}',
    "{{ query \"up{rule='job:up:sum'}\" }}",
    '{{ query (printf "job:up:sum%s" $labels.suffix) }}',
    "{{ query (printf \"{__name__=~'%s.*'}\" $labels.name) }}",
  ];
  const templates = [...reading, ...notReading];
  const alerts = templates.map((text, index) => {
    const field = index % 2 === 0 ? "annotations" : "labels";
    return `      - ${JSON.stringify({ alert: `A${index}`, expr: "up == 0", [field]: { a: text } })}\n`;
  });
  const text = ruleFile({}) + alerts.join("");
  const repo = withReader({ "alerts.yml": text });
  rmSync(repo.path("records.yml"));
  const { diagnostics } = await lintChanged(repo.root, AGAINST_MAIN);
  t.deepEqual(
    diagnostics.map(({ line }) => templates[line - 4]),
    reading,
  );
  for (const { code, line, column, endColumn } of diagnostics) {
    t.is(code, "rule/dependency");
    t.regex(text.split("\n")[line - 1].slice(column - 1, endColumn - 1), /job:up:sum/);
  }
});
