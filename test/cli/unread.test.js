import test from "ava";
import { copyOfCase } from "../support/cases.js";
import { project, run } from "../support/cli.js";
import { testWith } from "../support/outside.js";
import { lines, ruleFile, TIDY } from "../support/rules.js";

const EXCLUDED = "left out by the configuration's exclude";
const OTHER_KEYS = "in YAML, under other keys than a rule's";
const GO = 'const errors = `sum(rate(oven_errors_total{job="a"}[5m]))`\n';

const coverageOf = (folder, ...args) =>
  JSON.parse(folder.rulefmt("lint", "--reporter", "json", ...args).stdout).coverage;
const reasonsIn = (folder, ...args) =>
  Object.fromEntries(
    coverageOf(folder, ...args).notChecked.map((each) => [each.path, each.reason]),
  );

const WITH_QUERIES = {
  "a.go": [GO, "in Go"],
  "b.go": ['Alert: "OvenOff",\nExpr:  intstr.FromString("up == 0"),\n', "in Go"],
  "a.nix": ['{ alert = "OvenOff"; expr = "oven_on == 0"; }\n', "in Nix"],
  "a.libsonnet": ["{ alert: 'OvenOff', expr: |||\n  up{%(s)s} == 0\n||| }\n", "in Jsonnet"],
  "a.tf": ['query = "sum by (job) (oven_on) < ${var.least}"\n', "in Terraform"],
  "a.py": ['query = f"increase(oven_errors_total[{window}])"\n', "in Python"],
  "a.cue": ['alert: "OvenOff"\nexpr: "up == 0"\n', "in CUE"],
  "a.json": ['{"targets":[{"expr":"up","refId":"A"}]}', "in JSON"],
  "B.JSON": ['{"expr":"rate(a[5m])"}', "in JSON"],
  "a.json.j2": ['{"expr":"rate(a[$__rate_interval])"}', "in JSON"],
  "a.yml.erb": ["- alert: OvenOff\n  expr: oven_on < <%= @least %>\n", "in ERB"],
  "keda.yml": ["type: prometheus\nmetadata:\n  query: sum(oven_queue_size)\n", OTHER_KEYS],
  "sloth.yml": ["error_query: sum(rate(oven_errors_total[{{.window}}]))\n", OTHER_KEYS],
  "pyrra.yml": ['errors:\n  metric: oven_requests_total{code=~"5.."}\n', OTHER_KEYS],
  "grafana.yml": [
    lines(
      "rules:",
      "  - data:",
      "      - refId: A",
      "        model:",
      "          expr: rate(a[5m])",
    ),
    OTHER_KEYS,
  ],
};

const WITHOUT_QUERIES = {
  "comment.go": `// ${GO}`,
  "exposition.go": 'const want = `oven_requests_total{code="200"} 1`\n',
  "tree.go": 'node := Call{Expr: "x", Args: rate(samples[0])}\n',
  "numbers.py": "total = sum(delta(rows[i]) for i in range(3))\n",
  "sql.yml": "query: sum(order_total)\n",
  "datadog.tf": 'query = "avg(last_5m):sum:oven.errors{env:prod} by {host} > 1"\n',
  "values.yml": "prometheus:\n  # query: sum(rate(a[5m]))\n  enabled: true\n",
  "oven_test.yml": lines(
    "rule_files: []",
    "tests:",
    "  - promql_expr_test:",
    "      - expr: rate(a[5m])",
  ),
  "README.md": GO,
  "vendor/library/a.go": GO,
  "ignored.go": GO,
  ".gitignore": "ignored.go\n",
  "binary.json": Buffer.from([0xff, 0xfe, 0, 0, 1]),
};

test("files with queries are named with their language, and lookalikes are not", (t) => {
  const mapped = (column) =>
    Object.fromEntries(Object.entries(WITH_QUERIES).map(([name, row]) => [name, row[column]]));
  const folder = project({ ...mapped(0), ...WITHOUT_QUERIES });
  t.deepEqual(reasonsIn(folder, "."), mapped(1));
  const { status, stderr } = folder.rulefmt("-l", "--verbose", ".");
  t.deepEqual(stderr.match(/^\S+(?=: note: not read)/gm), Object.keys(WITH_QUERIES).sort());
  t.not(status, 2);
});

const repository = () =>
  project({
    ".rulefmt.yml": "edition: 2\nexclude: [old/, draft.yml, plain.yml]\n",
    "a.yml": `${TIDY}---\n${ruleFile("a > $LIMIT")}`,
    "draft.yml": TIDY,
    "plain.yml": "a: 1\n",
    "old/deep/b.yml": `${TIDY}---\n${TIDY}`,
    "main.go": GO,
  });

test("both summaries count the unread files by reason, and the run passes", (t) => {
  const folder = repository();
  const format = folder.rulefmt("--check", ".");
  t.true(
    format.stderr.includes(lines("3 files with queries not read:", `  2 ${EXCLUDED}`, "  1 in Go")),
  );
  const lint = folder.rulefmt("lint", ".");
  t.true(lint.stderr.includes(`; 3 files with queries not read (2 ${EXCLUDED}, 1 in Go)`));
  t.deepEqual([format.status, lint.status], [0, 0]);
});

test("lint --verbose lists the unchecked rules and the unread files", (t) => {
  const notes = (...flags) =>
    repository()
      .rulefmt("lint", ...flags, ".")
      .stderr.match(/^\S+: note: .*/gm);
  t.is(notes(), null);
  t.deepEqual(notes("--verbose"), [
    "a.yml: note: not checked: 1 rule with a placeholder",
    `draft.yml: note: not read: seems to hold queries, ${EXCLUDED}`,
    "main.go: note: not read: seems to hold queries, in Go",
    `old/deep/b.yml: note: not read: seems to hold queries, ${EXCLUDED}`,
  ]);
});

test("the JSON report has the coverage, with and without the cache", (t) => {
  const folder = repository();
  for (const flags of [[], ["--cache"], ["--cache"]]) {
    t.deepEqual(coverageOf(folder, ...flags, "."), {
      checked: 1,
      notChecked: [
        { path: "a.yml", count: 1, reason: "with a placeholder" },
        { path: "draft.yml", count: 1, reason: EXCLUDED },
        { path: "main.go", count: 1, reason: "in Go" },
        { path: "old/deep/b.yml", count: 2, reason: EXCLUDED },
      ],
    });
  }
});

test("only the paths of the request count, and each file counts once", (t) => {
  const folder = repository();
  t.deepEqual(reasonsIn(folder, "draft.yml", "./draft.yml", "plain.yml"), {
    "draft.yml": EXCLUDED,
  });
  t.deepEqual(reasonsIn(folder, "old"), { "old/deep/b.yml": EXCLUDED });
  folder.write("rules.json", '{"groups":[{"name":"a","rules":[{"alert":"A","expr":"up == 0"}]}]}');
  t.is(reasonsIn(folder, ".")["rules.json"], "in JSON");
  t.false("rules.json" in reasonsIn(folder, ".", "rules.json"));
});

test("a policy's include that is written as a glob is explained", (t) => {
  const folder = copyOfCase("faults", "policy-hides-all");
  const { status, stderr } = folder.rulefmt("lint", ".");
  const reason = "left out by the policy's parser.include";
  t.is(status, 0);
  t.true(stderr.includes(`(1 ${reason}, which takes regular expressions and not globs)`));

  const reasonWith = (setting) => {
    folder.write(".pint.hcl", `parser {\n  ${setting}\n}\n`);
    return reasonsIn(folder, ".")["teams/a/alerts.yaml"];
  };
  t.is(reasonWith('include = ["rules/.*"]'), reason);
  t.is(reasonWith('exclude = ["teams/.*"]'), "left out by the policy's parser.exclude");
  t.is(reasonWith('include = ["teams/.*"]'), undefined);
});

test("among very many files the likeliest are searched, and --verbose searches all", (t) => {
  const plain = Array.from({ length: 1600 }, (_, index) => [`a/${index}.go`, "package a\n"]);
  const folder = project({ ...Object.fromEntries(plain), "z/alerts.go": GO, "z/z.go": GO });
  const { stderr } = folder.rulefmt("lint", ".");
  t.regex(stderr, /at least 1 file with queries not read \(1 in Go\); --verbose searches/);
  t.true(coverageOf(folder, ".").isPartial);
  t.deepEqual(reasonsIn(folder, "--verbose", "."), { "z/alerts.go": "in Go", "z/z.go": "in Go" });
});

testWith("git")("--changed counts only the unread files that changed", (t) => {
  const folder = project({ "old.go": GO, "edited.go": GO });
  const git = (...args) =>
    run("git", ["-c", "user.name=a", "-c", "user.email=a@example.com", ...args], {
      cwd: folder.root,
    });
  git("init");
  git("add", ".");
  git("commit", "-m", "Start");
  folder.write("edited.go", GO + GO);
  folder.write("new.go", GO);
  t.deepEqual(Object.keys(reasonsIn(folder, "--changed", "--base", "HEAD")), [
    "edited.go",
    "new.go",
  ]);
});
